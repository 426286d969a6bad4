import { exchangeOf } from '@koa-lantern/context/internal';
import { isResult } from '@koa-lantern/result';
import type { Context } from 'koa';
import { answer, replaceReply, type Reply } from './reply.js';

const FAILURE = Symbol('failure');

type Response = Context['response'] & { [FAILURE]?: Reply };

const BODY: PropertyDescriptor & ThisType<Response> = {
  configurable: true,
  get(): unknown {
    return Reflect.get(Object.getPrototypeOf(this) as object, 'body', this);
  },
  set(body: unknown) {
    while (isResult(body) && body.ok) body = body.value;
    if (!isResult(body))
      return void Reflect.set(Object.getPrototypeOf(this) as object, 'body', body, this);
    this[FAILURE] = answer(this.ctx, body, 'returned');
    exchangeOf(this.ctx)!.failureBody = this[FAILURE].body;
  },
};

/**
 * Opens a result as it is assigned to `ctx.body`. Any later, a compressor between the handler and us
 * would have sent it as JSON, and a transaction would have seen a failure as status 200.
 */
export function openResults(ctx: Context): void {
  Object.defineProperty(ctx.response, 'body', BODY);
  const earlier = ctx.body;
  if (isResult(earlier)) ctx.body = earlier;
}

/** Undoes what a handler that expected success set after the body, such as `ctx.status = 201`. */
export function restoreFailure(ctx: Context): void {
  const reply = (ctx.response as Response)[FAILURE];
  if (reply === undefined) return;
  if (ctx.body === reply.body) replaceReply(ctx, reply);
  else if (ctx.res.hasHeader('Content-Encoding')) ctx.status = reply.problem.status;
}
