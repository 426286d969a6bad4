// pg-boss is an optional peer. See `loadPeer`.
export = {
  pgBoss() {
    try {
      return { module: require('pg-boss') as typeof import('pg-boss') };
    } catch (error) {
      return { error };
    }
  },
};
