import { errorHandler } from '@koa-lantern/errors';
import { createRedactor, type Redactor } from '@koa-lantern/redact';
import type { Context, Next } from 'koa';

// Where errorHandler leaves its options and its mark, for all installed copies.
const POLICY = Symbol.for('koa-lantern.error-policy.v1');
const WATCHED = Symbol.for('koa-lantern.error-handler.v1');
const ANSWERED = Symbol.for('koa-lantern.contracts.answered.v1');

interface Policy {
  readonly redactor: Redactor;
  readonly mapError?: (error: unknown, ctx: Context) => Error | undefined;
}

let standIn: ReturnType<typeof errorHandler> | undefined;
let defaults: Policy | undefined;

/** The options of the request's `errorHandler`, or the defaults. */
export function policyOf(ctx: Context): Policy {
  const own = Reflect.get(ctx.req, POLICY) as Policy | undefined;
  return own ?? (defaults ??= { redactor: createRedactor() });
}

/** Whether a middleware of ours, further up, turns what is thrown into a reply. */
export function answersErrors(ctx: Context): boolean {
  return WATCHED in ctx || ANSWERED in ctx;
}

/** Does the work of `errorHandler`, and lets one further down still bring its own options. */
export function answeringErrors(ctx: Context, next: Next): unknown {
  if (answersErrors(ctx)) return next();
  Reflect.set(ctx, ANSWERED, true);
  const hadPolicy = POLICY in ctx.req;
  return (standIn ??= errorHandler())(ctx, async () => {
    Reflect.deleteProperty(ctx, WATCHED);
    if (!hadPolicy) Reflect.deleteProperty(ctx.req, POLICY);
    await next();
  });
}
