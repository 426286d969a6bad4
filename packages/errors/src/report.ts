import { exchangeOf } from '@koa-lantern/context/internal';
import { isResult } from '@koa-lantern/result';
import { asError } from '@koa-lantern/shared';
import type { Context } from 'koa';
import type { Thrown } from './parser-errors.js';

/** Puts the error on the exchange line, and gives the Error by which the logger knows it. */
export function record(ctx: Context, thrown: unknown): Error {
  const error = asError(thrown);
  const exchange = exchangeOf(ctx);
  exchange?.fault(error);
  // A middleware further in may have made its own Error of the same non-Error.
  const known = exchange?.error;
  return error !== thrown && known?.message === error.message ? known : error;
}

/** Opens a failed result. A logger further in has recorded a thrown one as a non-Error. */
export function unwrap(ctx: Context, failure: unknown): unknown {
  if (!isResult(failure) || failure.ok) return failure;
  const exchange = exchangeOf(ctx);
  if (exchange?.error && exchange.error.message === asError(failure).message) {
    exchange.error = asError(failure.error);
  }
  return failure.error;
}

/** Emits the error on the app. `httpLogger` does not write again what its line carries. */
export function report(ctx: Context, error: unknown): void {
  const exchange = exchangeOf(ctx);
  if (exchange) exchange.report(error);
  else ctx.app.emit('error', asError(error), ctx);
}

/** The client has left, and the error says no more than that. */
export function isDeparture(ctx: Context, thrown: unknown): boolean {
  if (ctx.writable && !exchangeOf(ctx)?.aborted) return false;
  const { name, code, message } = Object(thrown) as Thrown;
  return (
    name === 'AbortError' ||
    code === 'ERR_STREAM_PREMATURE_CLOSE' ||
    /^(?:request )?(?:aborted|closed)$/i.test(message)
  );
}
