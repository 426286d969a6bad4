import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { lantern as middleware } from '@koa-lantern/preset';
import { validate } from '@koa-lantern/validate';
import { z } from 'zod';
import { send, serve, until } from '../../../../test/support/http.js';
import { save } from '../logs.js';

export const HOSTILE = '\x1b]0;x\x07\x9b2J\u202e<b>\n';
/** What a terminal would obey. */
export const UNSAFE = /[^\P{Cc}\n]|\u202e/u;

export const post = (path, body, headers = {}) => [
  path,
  { body: JSON.stringify(body), headers: { 'content-type': 'application/json', ...headers } },
];

/** The log that the real middlewares write for these requests, each `[path, options]`. */
export async function realLog(requests, options = {}) {
  const lines = [];
  const stack = middleware({
    destination: { write: (text) => lines.push(text.trim()) },
    logging: { requestBody: true, responseBody: true, operations: true },
    ...options,
  });
  const body = z.object({
    quantity: z.int().min(1),
    items: z.array(z.object({ sku: z.string() })).optional(),
  });
  const router = new Router()
    .post('/orders', validate({ body }), (ctx) => (ctx.body = { id: 7 }))
    .post('/notes', (ctx) => (ctx.status = 204))
    .post('/graphql', (ctx) => (ctx.body = { errors: [{ extensions: { code: 'FORBIDDEN' } }] }))
    .get('/orders/:id', (ctx) => {
      const err = new TypeError(`Order ${ctx.params.id} is broken${ctx.query.why ?? ''}`);
      stack.logger.error({ err }, 'could not load');
      throw err;
    });
  const { url } = await serve(stack, bodyParser(), router.routes());
  for (const [path, request] of requests) await send(url + path, request);
  await until(
    () => lines.filter((line) => line.includes('"responseTime"')).length === requests.length,
  );
  return save(lines);
}
