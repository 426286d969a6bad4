import type { Context, Middleware, Next } from 'koa';

/** Like koa-compose, for a fixed list of our own middlewares. It makes no promise of its own. */
export function compose(parts: readonly Middleware[]): Middleware {
  function run(index: number, ctx: Context, last: Next): Promise<unknown> {
    const part = parts[index];
    try {
      // For a native promise, `Promise.resolve` gives the same one.
      return Promise.resolve(part ? part(ctx, () => run(index + 1, ctx, last)) : last());
    } catch (thrown) {
      // A synchronous enricher throws at once, and the error handler above it waits for a rejection.
      return Promise.reject(thrown);
    }
  }
  return function lantern(ctx, next) {
    return run(0, ctx, next);
  };
}
