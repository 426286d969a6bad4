// The drivers are optional peers, and only the one in use is loaded. See `loadPeer`.
export = {
  pg() {
    try {
      return { module: require('pg') as typeof import('pg') };
    } catch (error) {
      return { error };
    }
  },
  pglite() {
    try {
      return { module: require('@electric-sql/pglite') as typeof import('@electric-sql/pglite') };
    } catch (error) {
      return { error };
    }
  },
};
