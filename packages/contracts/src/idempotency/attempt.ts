import { afterCommit, currentUnitOfWork, type IsolationLevel } from '@koa-lantern/scope';
import { runUnit } from '@koa-lantern/scope/internal';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from 'koa';
import { hasFailed, runHandler, type FirstRun } from './first-run.js';
import type { IdempotencyClaim, IdempotencyStore } from './store.js';
import { encode } from './stored-reply.js';

/** How long the lock of a transaction that is being rolled back may take to go. */
const MAX_HANDOVER_MS = 1000;

export interface Attempt extends FirstRun {
  store: IdempotencyStore;
  storeKey: string;
  ttlMs: number;
  isolation: IsolationLevel | undefined;
}

/** Repeats `ask` while the key is another request's, for `waitMs` at most. */
export async function whileRunning(
  ask: () => Promise<IdempotencyClaim>,
  waitMs: number,
  isWanted = (): boolean => true,
): Promise<IdempotencyClaim> {
  const deadline = performance.now() + waitMs;
  for (let pause = 5; ; pause = Math.min(pause * 2, 200)) {
    const claim = await ask();
    const left = deadline - performance.now();
    if (claim.state !== 'running' || left <= 0 || !isWanted()) return claim;
    await sleep(Math.min(pause, left));
  }
}

/** Claims the key once. If it gets it, it runs the handler and keeps the reply. */
export async function attempt(ctx: Context, given: Attempt): Promise<IdempotencyClaim> {
  const { store, storeKey, ttlMs, isolation, exchange, transactional } = given;
  const outer = currentUnitOfWork();
  let claim: IdempotencyClaim | undefined;
  let value: Uint8Array | undefined;
  let released = false;
  let awaitsOuter = false;

  async function release(): Promise<void> {
    if (released || claim?.state !== 'claimed') return;
    released = true;
    try {
      await claim.lock.release();
    } catch (fault) {
      exchange.report(fault);
    }
  }

  async function save(): Promise<void> {
    if (claim?.state === 'claimed' && value !== undefined) await claim.lock.save(value, ttlMs);
  }

  /** The handler's work stands by now, so its client must hear of it even if the store fails. */
  async function saveApart(): Promise<void> {
    await save().catch((fault: unknown) => exchange.report(fault));
    await release();
  }

  async function run(): Promise<void> {
    claim = await store.claim(storeKey);
    if (claim.state !== 'claimed') return;
    const reply = await runHandler(ctx, given);
    value = reply && encode(reply);
    if (transactional) await save();
  }

  try {
    if (transactional) await runUnit(run, { mode: 'savepoint', isolation }, () => !value);
    else await run();
    if (value === undefined) return claim!;

    const refused = hasFailed(ctx, exchange);
    awaitsOuter = outer !== undefined && (transactional || !refused);
    if (!awaitsOuter) {
      if (!transactional) await saveApart();
      return claim!;
    }
    // The reply is true only if the unit of work around us commits.
    exchange.onRequestEnd(release);
    afterCommit(transactional ? release : saveApart);
    if (refused) {
      const refusal = value;
      await afterRollback(async () => {
        await release();
        await keepRefusal(given, refusal).catch((fault: unknown) => exchange.report(fault));
      });
    }
    return claim!;
  } finally {
    if (!awaitsOuter) await release();
  }
}

async function afterRollback(rollback: () => Promise<void>): Promise<void> {
  const hook = { commit: async () => {}, rollback, savepoint: async () => idle };
  const idle: typeof hook = { ...hook, rollback: async () => {} };
  await currentUnitOfWork()!.enlist({ begin: async () => hook });
}

/** A refusal rolls back the unit of work around us, and with it the reply that was saved there. */
async function keepRefusal({ store, storeKey, ttlMs }: Attempt, value: Uint8Array): Promise<void> {
  async function once(): Promise<IdempotencyClaim> {
    let claim: IdempotencyClaim | undefined;
    async function work(): Promise<void> {
      claim = await store.claim(storeKey);
      if (claim.state === 'claimed') await claim.lock.save(value, ttlMs);
    }
    try {
      await runUnit(work, { mode: 'new' }, () => claim?.state !== 'claimed');
      return claim!;
    } finally {
      if (claim?.state === 'claimed') await claim.lock.release();
    }
  }
  await whileRunning(once, MAX_HANDOVER_MS);
}
