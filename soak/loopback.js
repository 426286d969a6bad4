import { once } from 'node:events';
import { createServer } from 'node:http';

export async function listen(handler) {
  // A server that ends an idle connection races with the client that is about to use it.
  const server = createServer({ keepAliveTimeout: 0 }, handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}

/** The whole body, or `undefined` if the sender left. */
export const bodyOf = (req) => req.toArray().then(Buffer.concat, () => undefined);
