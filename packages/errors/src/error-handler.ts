import { Readable } from 'node:stream';
import { contextMiddleware, runInFrame, type Exchange } from '@koa-lantern/context/internal';
import { compileExclusions } from '@koa-lantern/shared';
import type { Context, Middleware, Next } from 'koa';
import { compilePolicy, type ErrorHandlerOptions } from './options.js';
import { adoptPolicy, answer, answerStatus, cutOff } from './reply.js';
import { openResults, restoreFailure } from './result-body.js';

// On `ctx`: a second Koa app that is handed the request catches its own errors.
const WATCHED = Symbol.for('koa-lantern.error-handler.v1');
const ANSWERED = Symbol.for('koa-lantern.errors-answered.v1');

/**
 * Answers thrown errors, failed results and error statuses without a body as RFC 9457 problem
 * details. A 5xx shows nothing of its cause, which goes to the log and to `app.on('error')`.
 *
 * @example
 * app.use(errorHandler());
 * app.use((ctx) => { ctx.body = fail(notFound('There is no such order.')); });
 */
export function errorHandler(options: ErrorHandlerOptions = {}): Middleware {
  const policy = compilePolicy(options);
  const isExcluded = compileExclusions('errorHandler', options);

  return contextMiddleware('errorHandler', (ctx, next, exchange) => {
    if (WATCHED in ctx || isExcluded(ctx)) return next();
    Reflect.set(ctx, WATCHED, true);
    adoptPolicy(ctx, policy);
    return watch(ctx, next, exchange);
  });
}

/** Whether a middleware of ours, further up, turns what is thrown into a reply. */
export function answersErrors(ctx: Context): boolean {
  return WATCHED in ctx || ANSWERED in ctx;
}

const standIn = contextMiddleware('errorHandler', watch);

/** Does the work of `errorHandler`, and lets one further down still bring its own options. */
export function answeringErrors(ctx: Context, next: Next): unknown {
  if (answersErrors(ctx)) return next();
  Reflect.set(ctx, ANSWERED, true);
  return standIn(ctx, next);
}

function watch(ctx: Context, next: Next, exchange: Exchange): Promise<void> {
  openResults(ctx);
  catchStrayErrors(ctx, exchange);
  return next().then(
    () => finish(ctx),
    (thrown: unknown) => void answer(ctx, thrown, 'thrown'),
  );
}

function finish(ctx: Context): void {
  if (ctx.respond === false || ctx.headerSent) return;
  restoreFailure(ctx);
  // A body of `null` is the app's wish for an empty reply.
  if (ctx.status >= 400 && ctx.body === undefined) answerStatus(ctx);
}

/** Covers what reaches Koa all the same: a middleware above us, or a body that JSON cannot hold. */
function catchStrayErrors(ctx: Context, exchange: Exchange): void {
  const { onerror, res } = ctx;
  let last: Error | undefined;
  function onStrayError(error: Error): void {
    // An HTTP/2 stream that we reset emits the error that Koa has had already.
    if (error === last) return;
    last = error;
    // Koa 2 leaves the reply open when its stream breaks.
    if (ctx.headerSent && ctx.body instanceof Readable && error && ctx.body.errored === error) {
      cutOff(ctx, error);
    }
    const answerable = !ctx.headerSent && ctx.writable && !res.destroyed;
    if (error === null || error === undefined || !answerable) return onerror.call(ctx, error);
    runInFrame(exchange.frame, () => {
      const text = JSON.stringify(answer(ctx, error, 'thrown').body);
      ctx.length = Buffer.byteLength(text);
      res.end(text);
    });
  }
  ctx.onerror = onStrayError;
}
