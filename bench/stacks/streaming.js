import { once } from 'node:events';
import http from 'node:http';
import { Readable } from 'node:stream';
import Koa from 'koa';

export const GIGABYTE = 1024 ** 3;

/** Fresh chunks, as a file or a database would give them. */
export function* rows() {
  for (let sent = 0; sent < GIGABYTE; sent += 65_536) yield Buffer.alloc(65_536, 'id,name\n');
}

export async function createServer(_destination, variant) {
  const app = new Koa();
  if (variant === 'lantern') {
    for (const each of (await import('./lantern.js')).middlewares()) app.use(each);
  }
  app.use(async (ctx) => {
    if (ctx.method === 'GET') {
      ctx.body = Readable.from(rows(), { objectMode: false });
      ctx.type = 'text/csv';
    } else {
      await once(ctx.req.resume(), 'end');
      ctx.status = 204;
    }
  });
  return http.createServer(app.callback());
}
