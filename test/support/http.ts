import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import Koa from 'koa';

export { sleep };

const servers = new Set();

/** Stops every server that `listen` started. Runs after each test. */
export async function closeServers() {
  const closing = [...servers].map(({ server, sockets }) => {
    sockets.forEach((socket) => socket.destroy());
    return new Promise((resolve) => server.close(resolve));
  });
  servers.clear();
  await Promise.all(closing);
}

/** Serves a Koa app, a request listener or a server on a free loopback port, until the test ends. */
export async function listen(app) {
  const server = app instanceof net.Server ? app : http.createServer(app.callback?.() ?? app);
  const sockets = new Set();
  server.on('connection', (socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  });
  servers.add({ server, sockets });
  await once(server.listen({ port: 0, host: '127.0.0.1', backlog: 2048 }), 'listening');
  const { port } = server.address();
  return { server, port, url: `http://127.0.0.1:${port}` };
}

/** Serves a Koa app of the middlewares, and collects what it emits as `emitted`. */
export async function serve(...middlewares) {
  const app = new Koa();
  const emitted = [];
  app.on('error', (error) => emitted.push(error));
  for (const each of middlewares) app.use(each);
  return { app, emitted, ...(await listen(app)) };
}

/**
 * One request, with no header added and nothing decoded. `body` is a string, a Buffer, or a list of
 * them to send as separate chunks.
 */
export async function send(url, { body, ...options } = {}) {
  const method = options.method ?? (body === undefined ? 'GET' : 'POST');
  const request = http.request(url, { agent: false, ...options, method });
  const answered = once(request, 'response');
  // A server may answer and hang up before it has read the body.
  request.on('error', () => {});
  answered.catch(() => {});
  if (Array.isArray(body)) {
    for (const chunk of body) {
      request.write(chunk);
      await new Promise(setImmediate);
    }
    request.end();
  } else {
    request.end(body);
  }
  const [response] = await answered;
  const bytes = Buffer.concat(await response.toArray());
  const { statusCode: status, headers, rawHeaders } = response;
  const text = bytes.toString();
  return { status, headers, rawHeaders, bytes, text, json: () => JSON.parse(text) };
}

/** A TCP connection that has sent `text`, for requests that Node's client will not make. */
export async function connect(port, text) {
  const socket = net.connect(port, '127.0.0.1');
  const connection = { socket, received: '' };
  socket.on('data', (chunk) => (connection.received += chunk.toString('latin1')));
  socket.on('error', () => {});
  await once(socket, 'connect');
  socket.write(text, 'latin1');
  return connection;
}

/** Waits until `condition` gives something truthy, and returns that. */
export async function until(condition, timeoutMs = 10_000) {
  const start = performance.now();
  for (;;) {
    const result = await condition();
    if (result) return result;
    const waited = performance.now() - start;
    if (waited > timeoutMs) throw new Error(`Still waiting for ${condition}`);
    // Ever more rarely, to leave the processor to what is waited for.
    await sleep(Math.min(2 + waited / 20, 25));
  }
}
