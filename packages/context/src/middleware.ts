import { invalidOption, lanternError } from '@koa-lantern/shared';
import type { Context, Middleware, Next } from 'koa';
import { watchConnection } from './connection.js';
import { Exchange } from './exchange.js';
import { currentFrame } from './frame.js';
import { watchKoaErrors } from './koa-errors.js';
import { runInFrame } from './storage.js';

// On the Node request, because an app may hand it to a second Koa app, which makes its own `ctx`.
const EXCHANGE = Symbol.for('koa-lantern.exchange.v1');

interface RequestWithExchange {
  [EXCHANGE]?: Exchange;
}

export type ContextHandler = (ctx: Context, next: Next, exchange: Exchange) => unknown;

/** The request's exchange, if one of our middlewares has run. */
export function exchangeOf(ctx: Pick<Context, 'req'> | undefined): Exchange | undefined {
  return (ctx?.req as RequestWithExchange | undefined)?.[EXCHANGE];
}

/**
 * Makes a middleware that runs inside the request's context. The first to run opens the context,
 * and the others join it. A handler that needs no `await` should return `next()`: on Node 20 and
 * 22, every promise pays for the AsyncLocalStorage.
 */
export function contextMiddleware(name: string, handle: ContextHandler): Middleware {
  function middleware(ctx: Context, next: Next): unknown {
    const known = exchangeOf(ctx);
    if (known?.ctx === ctx && currentFrame()?.exchange === known) return handle(ctx, next, known);

    const exchange = known ?? open(ctx);
    if (known?.ctx !== ctx) {
      exchange.ctx = ctx;
      ctx.state.requestContext = exchange.context;
      watchKoaErrors(ctx, exchange);
    }
    return runInFrame(exchange.frame, () => exchange.track(() => handle(ctx, next, exchange)));
  }
  return Object.defineProperty(middleware, 'name', { value: name });
}

function open(ctx: Context): Exchange {
  const exchange = new Exchange(ctx);
  (ctx.req as RequestWithExchange)[EXCHANGE] = exchange;
  watchConnection(exchange);
  return exchange;
}

/** How a request ended. */
export interface RequestOutcome {
  /** The response ended before all of it was sent. */
  aborted: boolean;
  /** The first error that the request threw, also if a middleware then handled it. */
  error: Error | undefined;
}

/**
 * Calls `hook` once, in the request's context, when the handler has settled and the response has
 * closed. What it throws goes to `app.on('error')`.
 */
export function onRequestEnd(hook: (outcome: RequestOutcome) => unknown): void {
  if (typeof hook !== 'function') throw invalidOption('onRequestEnd', 'hook', 'a function', hook);
  const exchange = currentFrame()?.exchange;
  if (exchange === undefined) {
    throw lanternError(
      'LANTERN_NO_REQUEST',
      'onRequestEnd() was called outside an HTTP request. Mount enrich() or another koa-lantern ' +
        'middleware before this code.',
    );
  }
  exchange.onRequestEnd(() => hook({ aborted: exchange.aborted, error: exchange.error }));
}

/** Opens the context and does nothing else, for apps that mount none of the other middlewares. */
export function requestContext(): Middleware {
  return contextMiddleware('requestContext', (_ctx, next) => next());
}
