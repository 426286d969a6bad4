import { exchangeOf } from '@koa-lantern/context/internal';
import type { Context } from 'koa';
import { problemDetails, type ErrorFormatter, type FormattedError } from './formats.js';
import { dropAbandonedHeaders, setProblemHeaders } from './headers.js';
import { compilePolicy, type Policy } from './options.js';
import { problemOf, problemOfStatus, type Problem } from './problem.js';
import { redactReply } from './redact-reply.js';
import { isDeparture, record, report, unwrap } from './report.js';

// On the Node request, like the exchange, so that they need no open context and reach an inner app.
const POLICY = Symbol.for('koa-lantern.error-policy.v1');
const FORMATTER = Symbol.for('koa-lantern.error-formatter.v1');

interface RequestWithPolicy {
  [POLICY]?: Policy;
  [FORMATTER]?: ErrorFormatter;
}

export interface Reply extends FormattedError {
  problem: Problem;
}

const MOST_LOGGED = 20;

let defaultPolicy: Policy | undefined;

/** The options of the request's `errorHandler`, or the defaults. */
export function policyOf(ctx: Context): Policy {
  return (ctx.req as RequestWithPolicy)[POLICY] ?? (defaultPolicy ??= compilePolicy({}));
}

/** The first policy that a request meets stands. */
export function adoptPolicy(ctx: Context, policy: Policy): void {
  (ctx.req as RequestWithPolicy)[POLICY] ??= policy;
}

/** Gives this request's error replies another format, before or after `errorHandler` has run. */
export function setErrorFormatter(ctx: Context, formatter: ErrorFormatter): void {
  (ctx.req as RequestWithPolicy)[FORMATTER] = formatter;
}

/**
 * Sets the reply for `error`, as the request's `errorHandler` would, or as problem details if it has
 * passed none. A 5xx is reported. If the headers are sent, it cuts the reply off and throws.
 */
export function replyWithError(ctx: Context, error: unknown): void {
  answer(ctx, error, 'returned');
}

/** A 4xx that was returned is an ordinary outcome, and puts its code on the exchange line, but no `err`. */
export function answer(ctx: Context, failure: unknown, how: 'thrown' | 'returned'): Reply {
  const error = unwrap(ctx, failure);
  if (ctx.headerSent) {
    const recorded = record(ctx, error);
    cutOff(ctx, recorded);
    throw recorded;
  }
  const problem = problemFor(ctx, error);
  if (problem.status >= 500 && !isDeparture(ctx, error)) report(ctx, record(ctx, error));
  else if (how === 'thrown') record(ctx, error);
  if (problem.errors || (how === 'returned' && problem.status < 500)) noteProblem(ctx, problem);

  const reply = render(ctx, problem);
  replaceReply(ctx, reply);
  return reply;
}

/** For the log. A message may quote a value, so it stays out. */
function noteProblem(ctx: Context, { code, errors, truncated }: Problem): void {
  const exchange = exchangeOf(ctx);
  if (exchange === undefined) return;
  exchange.problem = {
    code,
    errors: errors
      ?.slice(0, MOST_LOGGED)
      .map((each) => ({ in: each.in, field: each.field, code: each.code })),
    truncated: truncated || (errors?.length ?? 0) > MOST_LOGGED || undefined,
  };
}

/** Gives a body to an error status that has none. Its headers were set for it, and stay. */
export function answerStatus(ctx: Context): void {
  write(ctx, render(ctx, problemOfStatus(Math.min(ctx.status, 599))));
}

export function replaceReply(ctx: Context, reply: Reply): void {
  // Koa destroys a Node stream when the body is replaced, and leaves a web stream open.
  const stream: unknown = ctx.body instanceof Response ? ctx.body.body : ctx.body;
  if (stream instanceof ReadableStream && !stream.locked) {
    stream.cancel().catch((fault: unknown) => report(ctx, fault));
  }
  dropAbandonedHeaders(ctx, reply.problem.status);
  discardRefusedBody(ctx);
  write(ctx, reply);
}

/**
 * Node discards a body that nobody has read, but not one that a parser gave up halfway. Its rest
 * would stand before the connection's next request.
 */
function discardRefusedBody({ req, res }: Context): void {
  if (req.complete || req.httpVersionMajor >= 2) return;
  res.once('finish', () => {
    if (!req.complete && !req.readableFlowing) req.unpipe().resume();
  });
}

/** What a client may know of `error`, after the request's `mapError`. */
export function problemFor(ctx: Context, error: unknown): Problem {
  try {
    return problemOf(policyOf(ctx).mapError?.(error, ctx) ?? error, ctx);
  } catch (fault) {
    record(ctx, error);
    if (fault !== error) report(ctx, fault);
    return problemOfStatus(500);
  }
}

function render(ctx: Context, problem: Problem): Reply {
  const { format, redactor } = policyOf(ctx);
  try {
    const { contentType, body } = ((ctx.req as RequestWithPolicy)[FORMATTER] ?? format)(
      problem,
      ctx,
      redactor,
    );
    return { problem, contentType, body: redactReply(body, redactor, exchangeOf(ctx)?.context) };
  } catch (fault) {
    report(ctx, fault);
    const detail = 'The details were left out: they could not be formatted and redacted.';
    return { problem, ...problemDetails({ ...problemOfStatus(problem.status), detail }, ctx) };
  }
}

function write(ctx: Context, { problem, contentType, body }: Reply): void {
  setProblemHeaders(ctx, problem);
  ctx.respond = true;
  ctx.status = problem.status;
  ctx.body = body;
  ctx.set('Content-Type', contentType);
}

/** A reply that merely ended would pass for complete, and Koa would leave it open for ever. */
export function cutOff({ req, res }: Context, error: Error): void {
  if (res.writableEnded) return;
  // HTTP/2 needs the error to reset the stream with a code. HTTP/1 would emit it a second time.
  res.destroy(req.httpVersionMajor >= 2 ? error : undefined);
}
