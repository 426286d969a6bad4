import type { Context } from 'koa';
import type { Exchange } from './exchange.js';
import { runInFrame } from './storage.js';

/**
 * Koa's default error handler runs after the last middleware has returned, and clears all reply
 * headers. This puts it, and so `app.on('error')`, inside the context and spares the kept headers.
 */
export function watchKoaErrors(ctx: Context, exchange: Exchange): void {
  const { onerror } = ctx;
  function onErrorInContext(error: Error): void {
    // Koa also calls it with nothing, at the end of every response.
    if (error === null || error === undefined) return onerror.call(ctx, error);

    const { res } = ctx;
    const { removeHeader } = res;
    res.removeHeader = (name) => {
      if (!exchange.keptHeaders.includes(name.toLowerCase())) removeHeader.call(res, name);
    };
    try {
      exchange.fail(error);
      runInFrame(exchange.frame, () => onerror.call(ctx, error));
    } finally {
      res.removeHeader = removeHeader;
    }
  }
  // Not a function literal, for the reason given in `watchConnection`.
  ctx.onerror = onErrorInContext;
}
