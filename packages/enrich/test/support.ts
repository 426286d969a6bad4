import { currentContext } from '@koa-lantern/context';
import { enrich } from '@koa-lantern/enrich';
import Koa from 'koa';
import { connect, listen, send, until } from '../../../test/support/http.js';

export const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
export const JWT = 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJ1LTEifQ.c2lnbmF0dXJlLW9mLXRoZS10ZXN0LXRva2Vu';

/** Serves `middlewares` above a handler that answers with the context. */
export async function serve(middlewares, settings = {}) {
  const app = new Koa(settings);
  const errors = [];
  app.on('error', (error) => errors.push(error));
  for (const middleware of [middlewares].flat()) app.use(middleware);
  app.use((ctx) => {
    ctx.body = currentContext();
  });
  const { url, port } = await listen(app);
  return {
    url,
    port,
    errors,
    get: (path = '/', headers = {}) => send(url + path, { headers }),
    context: async (headers = {}, path = '/') => (await send(url + path, { headers })).json(),
    /** Sends a request head as it is, for what Node's client refuses. */
    async raw(...lines) {
      const connection = await connect(port, [...lines, 'Connection: close', '', ''].join('\r\n'));
      await until(() => connection.socket.closed);
      const { received } = connection;
      const body = received.slice(received.indexOf('\r\n\r\n') + 4);
      return { status: Number(received.slice(9, 12)), json: () => JSON.parse(body) };
    },
  };
}

export function serveEnrichers(...enrichers) {
  return serve(enrich({ enrichers }));
}

export function recordingLogger() {
  const lines = [];
  const at = (level) => (fields, msg) => lines.push({ level, msg, ...fields });
  return { lines, debug: at('debug'), warn: at('warn'), error: at('error') };
}

export const never = () => new Promise(() => {});

export function fail(message = 'broken') {
  throw new Error(message);
}
