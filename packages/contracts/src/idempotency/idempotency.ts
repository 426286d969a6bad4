import type { PathFilterOptions } from '@koa-lantern/context';
import { contextMiddleware, type Exchange } from '@koa-lantern/context/internal';
import { replyWithError } from '@koa-lantern/errors/internal';
import { CodedError } from '@koa-lantern/result';
import type { IsolationLevel } from '@koa-lantern/scope';
import { checkOptions, compileExclusions, described, is, optionError } from '@koa-lantern/shared';
import type { Context, Middleware, Next } from 'koa';
import { compileAppliesTo } from '../applies-to.js';
import { messageOf } from '../messages.js';
import { attempt, whileRunning } from './attempt.js';
import { fingerprintOf } from './fingerprint.js';
import { KEY_HEADER, KEY_PATTERN, keyOf, ownerOf, type CallerOf } from './key.js';
import { createMemoryIdempotencyStore } from './memory-store.js';
import type { IdempotencyStore } from './store.js';
import { decode, replay, REPLAYED_HEADER } from './stored-reply.js';

export interface IdempotencyOptions extends PathFilterOptions {
  /** Default: a new `createMemoryIdempotencyStore()`. */
  store?: IdempotencyStore;
  /** How long a reply is kept. Default: 24 hours. */
  ttlMs?: number;
  /** How long a retry waits for the first request's reply, before it gets a 409. Default: 5000. */
  waitMs?: number;
  /** A larger reply is sent and not kept, and its retry gets a 409. Default: 1 MiB. */
  maxReplyBytes?: number;
  /** Whether a request without a key is a 400. Default: false. */
  required?: boolean;
  /** Whose key it is, within the tenant. Default: the user's id. */
  caller?: CallerOf;
  /** That of a transactional store's unit of work. Default: the database's. */
  isolation?: IsolationLevel;
}

const CLAIM = Symbol.for('koa-lantern.idempotency.v1');
const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS', 'TRACE']);
const DAY_MS = 86_400_000;

/**
 * Runs the handler once for each `X-Idempotency-Key`, and gives a retry the first reply.
 *
 * @example
 * router.post('/payments', authenticate, bodyParser(), idempotency(), pay);
 */
export function idempotency(options: IdempotencyOptions = {}): Middleware {
  checkOptions('idempotency', options, {
    store: is.withMethods('a store, such as await createSqlIdempotencyStore(database)', 'claim'),
    ttlMs: is.integer(1, 3650 * DAY_MS),
    waitMs: is.integer(0, 600_000),
    maxReplyBytes: is.integer(0, 2 ** 27),
    required: is.boolean,
    caller: is.function,
    isolation: is.oneOf('read committed', 'repeatable read', 'serializable'),
    excludePaths: is.anything,
    excludeExtensions: is.anything,
  });
  const { store = createMemoryIdempotencyStore(), caller, isolation, required = false } = options;
  const { ttlMs = DAY_MS, waitMs = 5000, maxReplyBytes = 2 ** 20 } = options;
  const transactional = store.transactional === true;
  if (isolation !== undefined && !transactional) {
    throw optionError('idempotency: "isolation" has no effect with this store. Use unitOfWork().');
  }
  const isExcluded = compileExclusions('idempotency', options);
  const appliesTo = compileAppliesTo('idempotency', options);
  const settings = { store, ttlMs, maxReplyBytes, isolation, transactional };

  async function guard(ctx: Context, next: Next, exchange: Exchange, key: string): Promise<void> {
    const { storeKey, proof } = ownerOf(ctx, key, caller);
    const fingerprint = await fingerprintOf(ctx, key, proof);
    const given = { ...settings, exchange, next, storeKey, fingerprint };
    const claim = await whileRunning(
      () => attempt(ctx, given),
      waitMs,
      () => !exchange.closed,
    );
    if (claim.state === 'claimed') return;
    if (claim.state === 'running') return refuse(ctx, 'ERR-IDM-002', 409, { 'Retry-After': '1' });

    const stored = decode(claim.value);
    const { target, body } = stored.request;
    const isSame = target === fingerprint.target && (!body || body === (await fingerprint.body()));
    if (!isSame) refuse(ctx, 'ERR-IDM-001', 422);
    else if (stored.body === undefined) refuse(ctx, 'ERR-IDM-003', 409);
    else replay(ctx, stored, stored.body);
  }

  const middleware = contextMiddleware('idempotency', (ctx, next, exchange) => {
    if (SAFE_METHODS.has(ctx.method) || isExcluded(ctx)) return next();
    const key = keyOf(ctx, required);
    if (key instanceof Error) return replyWithError(ctx, key);
    if (key === undefined || !exchange.claim(CLAIM)) return next();
    return guard(ctx, next, exchange, key);
  });
  const description =
    `${required ? 'Required. ' : ''}A new random value for each piece of work, and the same for ` +
    `its retries, which get the first reply with \`${REPLAYED_HEADER}: true\`.`;
  return described(middleware, {
    headers: { [KEY_HEADER]: { description, schema: { type: 'string', pattern: KEY_PATTERN } } },
    replies: {
      409: { description: 'The first request with this key is still running, or a conflict.' },
      422: { description: 'The key was used for another request, or a business rule is broken.' },
    },
    appliesTo: (method, path) => !SAFE_METHODS.has(method.toUpperCase()) && appliesTo(path),
  });
}

function refuse(
  ctx: Context,
  code: 'ERR-IDM-001' | 'ERR-IDM-002' | 'ERR-IDM-003',
  status: number,
  headers?: Record<string, string>,
): void {
  replyWithError(ctx, new CodedError(messageOf(ctx, code), { code, status, headers }));
}
