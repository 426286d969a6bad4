import type { Exchange } from '@koa-lantern/context/internal';
import { answersErrors, replyWithError } from '@koa-lantern/errors/internal';
import { unitOfWork } from '@koa-lantern/scope';
import { isFailure, noteFailedBody, runUnit } from '@koa-lantern/scope/internal';
import { lanternError } from '@koa-lantern/shared';
import type { Context, Next } from 'koa';
import type { Fingerprint } from './fingerprint.js';
import { readBody } from './reply-body.js';
import { headersSince, type StoredReply } from './stored-reply.js';

/** The same request may well succeed later, so these free the key as a 5xx does. */
const PASSING = new Set([401, 403, 408, 413, 425, 429, 499]);

/** How long to wait for the rest of a request's body that the handler has not read. */
const MAX_DRAIN_MS = 2000;

const joinUnit = unitOfWork();

export interface FirstRun {
  exchange: Exchange;
  next: Next;
  fingerprint: Fingerprint;
  maxReplyBytes: number;
  transactional: boolean;
}

/** Runs the handler. Gives its reply, or `undefined` if a retry should run it again. */
export async function runHandler(ctx: Context, run: FirstRun): Promise<StoredReply | undefined> {
  const { exchange, next, fingerprint, maxReplyBytes, transactional } = run;
  const before = ctx.res.getHeaders();
  const tenant = exchange.context.tenantId ?? ctx.get('X-Tenant-Id');
  noteFailedBody(ctx);

  async function capture(): Promise<StoredReply | undefined> {
    if (!isFinal(ctx, exchange)) return undefined;
    // The key is not this tenant's alone, so another could be given the reply.
    const isShared = (exchange.context.tenantId ?? tenant) !== tenant;
    if (isShared) exchange.report(lateTenant());
    const body = isShared ? undefined : await readBody(ctx, maxReplyBytes);
    const request = { target: fingerprint.target, body: await fingerprint.body(MAX_DRAIN_MS) };
    return { request, status: ctx.status, headers: headersSince(ctx, before), body };
  }

  async function handle(): Promise<StoredReply | undefined> {
    await (transactional ? joinUnit(ctx, next) : next());
    return capture();
  }

  try {
    if (!transactional) return await handle();
    // In a savepoint, so that a refusal loses its writes and is still kept.
    return await runUnit(handle, { mode: 'savepoint' }, () => hasFailed(ctx, exchange));
  } catch (thrown) {
    // An app that answers errors in its own way must still get to see this one.
    if (!isRefusal(thrown) || !answersErrors(ctx)) throw thrown;
    replyWithError(ctx, thrown);
    exchange.fault(thrown);
    return capture();
  }
}

export function hasFailed(ctx: Context, exchange: Exchange): boolean {
  return exchange.refuses || isFailure(ctx.body);
}

function isFinal(ctx: Context, exchange: Exchange): boolean {
  const { status } = ctx;
  // A failure under a success's status gets its real one further up.
  if (status < 400) return !hasFailed(ctx, exchange);
  // Such as a database's conflict between two transactions, which an error handler below has met.
  if (exchange.faulted && !isRefusal(exchange.error)) return false;
  const isUnanswered = status === 404 && ctx.body === undefined;
  return status < 500 && !isUnanswered && !PASSING.has(status) && !ctx.res.hasHeader('Retry-After');
}

function lateTenant(): Error {
  return lanternError(
    'LANTERN_LATE_TENANT',
    'idempotency: "tenantId" was set after the key was taken, so the reply is not kept. Mount ' +
      'idempotency() below the middleware that sets it, such as enrich().',
  );
}

function isRefusal(thrown: unknown): boolean {
  const { status, expose } = Object(thrown) as { status?: number; expose?: boolean };
  return expose === true && Number(status) >= 400 && Number(status) < 500;
}
