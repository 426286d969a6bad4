import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import net from 'node:net';

/**
 * A loopback port on which nothing listens. It is below those that the system hands out, so that no
 * server of a test beside this one is given it in the meantime.
 */
export async function freePort() {
  for (;;) {
    // `fetch` refuses some ports up to 10080.
    const port = randomInt(11_000, 32_768);
    const server = net.createServer();
    try {
      await once(server.listen(port, '127.0.0.1'), 'listening');
    } catch (error) {
      if (error.code === 'EADDRINUSE') continue;
      throw error;
    }
    await once(server.close(), 'close');
    return port;
  }
}
