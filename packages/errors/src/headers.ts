import type { Context } from 'koa';
import type { Problem } from './problem.js';

/** Besides most of `Content-*`. The last four make a proxy cache the reply or send a file. */
const OF_THE_BODY = new Set([
  ...['etag', 'last-modified', 'accept-ranges', 'digest', 'repr-digest', 'link', 'location'],
  ...['cache-control', 'expires', 'age', 'refresh', 'transfer-encoding', 'trailer'],
  ...['cdn-cache-control', 'surrogate-control', 'x-accel-redirect', 'x-sendfile'],
]);
const CONTENT = /^content-(?!language$|security-policy)/;
const FRAMING = /^(?:content-(?:type|length|encoding)|transfer-encoding|trailer)$/i;

/** Removes the headers that describe the reply which the error replaces. */
export function dropAbandonedHeaders({ res }: Context, status: number): void {
  for (const name of res.getHeaderNames()) {
    if (name === 'cache-control' && res.getHeader(name) === 'no-store') continue;
    // A request that broke half way must not log anyone in.
    const unearned = name === 'set-cookie' && status >= 500;
    if (unearned || OF_THE_BODY.has(name) || CONTENT.test(name)) res.removeHeader(name);
  }
}

export function setProblemHeaders(ctx: Context, { status, headers = {} }: Problem): void {
  for (const name of ctx.res.getHeaderNames()) if (FRAMING.test(name)) ctx.remove(name);
  for (const name of Object.keys(headers)) {
    try {
      const value = Reflect.get(headers, name) as string | undefined | null;
      if (value === undefined || value === null || FRAMING.test(name)) continue;
      if (name.toLowerCase() === 'vary') ctx.vary(value);
      else ctx.set(name, value);
    } catch {
      // A header that Node refuses must not cost the reply, nor hide the error that it came with.
    }
  }
  if (status === 405 && !ctx.res.hasHeader('Allow')) setAllow(ctx);
}

/** With `throw: true`, @koa/router leaves out the header that a 405 must have. */
function setAllow(ctx: Context): void {
  const matched: unknown = ctx.matched;
  if (!Array.isArray(matched)) return;
  const methods = new Set(matched.flatMap((route: { methods?: string[] }) => route?.methods ?? []));
  if (methods.size > 0 && !methods.has(ctx.method)) ctx.set('Allow', [...methods].join(', '));
}
