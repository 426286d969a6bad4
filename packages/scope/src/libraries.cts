// An app that makes no scope needs no awilix, and may have any version of it. See `loadPeer`.
export = {
  awilix() {
    try {
      return { module: require('awilix') as typeof import('awilix') };
    } catch (error) {
      return { error };
    }
  },
};
