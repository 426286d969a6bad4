import { once } from 'node:events';
import net from 'node:net';

/**
 * Stands between a client and the database of `url`, on a loopback port or on a Unix socket in
 * `folder`. The test must `stop` it.
 */
export async function startRelay(url, folder) {
  const target = new URL(url);
  const links = new Set();
  const server = net.createServer((near) => {
    const link = [near, net.connect(Number(target.port), target.hostname)];
    links.add(link);
    link.forEach((socket, side) => socket.on('error', () => {}).pipe(link[1 - side]));
    for (const socket of link) socket.on('close', () => link.isStalled || cut(link));
  });
  function cut(link) {
    links.delete(link);
    for (const socket of link) socket.destroy();
  }
  let address = folder ? { path: `${folder}/.s.PGSQL.5432` } : { port: 0, host: '127.0.0.1' };
  const start = () => once(server.listen(address), 'listening');
  await start();

  const own = new URL(url);
  if (folder) Object.assign(own, { port: '5432' }).searchParams.set('host', folder);
  else address = { ...address, port: (own.port = server.address().port) };
  return {
    url: own.href,
    start,
    /** As a firewall that has forgotten them: open connections fall silent, and new ones work. */
    stall() {
      for (const link of links) {
        link.isStalled = true;
        for (const socket of link) socket.unpipe().pause();
      }
    },
    async stop() {
      links.forEach(cut);
      if (server.listening) await once(server.close(), 'close');
    },
  };
}
