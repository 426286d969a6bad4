import { bodyParser } from '@koa/bodyparser';
import { serve } from '../../../../test/support/http.js';
import { contracts, idempotency } from '../../src/index.js';
import { call } from '../support.js';

export const created = (ctx, run) => {
  ctx.status = 201;
  ctx.body = { run };
};

/** Serves `handle(ctx, run)` behind `idempotency`, and counts its runs. */
export async function guarded(
  handle = created,
  { above = [contracts(), bodyParser()], below = [], ...options } = {},
) {
  const served = { runs: 0 };
  const handler = (ctx) => handle(ctx, ++served.runs);
  const { url, emitted } = await serve(...above, idempotency(options), ...below, handler);
  const post = (headers = {}, body = { a: 1 }, { path = '/', method = 'POST' } = {}) =>
    call(url + path, method, body, { 'x-idempotency-key': 'k1', ...headers });
  return Object.assign(served, { url, emitted, post });
}

export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}
