import { randomUUID } from 'node:crypto';
import { afterCommit } from '@koa-lantern/scope';
import { runUnit } from '@koa-lantern/scope/internal';
import { lanternError } from '@koa-lantern/shared';
import { afterMs, COLUMNS, NOW, type Row } from '../rows.js';
import type { Runtime } from '../runtime.js';
import type { Trigger } from '../scheduler.js';
import { inContextOf, writeClosingLine } from './job-log.js';
import { settle } from './settle.js';

export interface Claim {
  rows: Row[];
  /** How many triggers were due. If as many as were asked for, more may be. */
  taken: number;
  /** Triggers that are of no more use. */
  spent: string[];
}

/**
 * Takes due triggers and marks their jobs as running, in one transaction. It waits for no job's
 * lock, since the holder may be a long unit of work, and all other jobs would wait with it.
 */
export function claim(runtime: Runtime, count: number): Promise<Claim> {
  const { database, scheduler, definitions, settings } = runtime;
  return runUnit(
    async () => {
      const triggers = await scheduler.take(count);
      if (triggers.length === 0) return { rows: [], taken: 0, spent: [] };
      const { rows } = await database.executeSql<Row>(
        `update lantern_jobs set status = 'running', attempts = attempts + 1, unhandled_since = null,
          lease_until = ${afterMs('$4')}, modified_at = ${NOW}
        where id = any(array(
          select id from lantern_jobs
          where id = any($1) and trigger_id = any($2) and status = 'pending' and handler = any($3)
          for update skip locked))
        returning ${COLUMNS}`,
        [
          triggers.map(({ jobId }) => jobId),
          triggers.map(({ id }) => id),
          [...definitions.keys()],
          settings.leaseMs,
        ],
      );
      const others = triggers.filter(({ id }) => !rows.some(({ triggerId }) => triggerId === id));
      const spent: string[] = [];
      for (const trigger of others) if (await passOn(runtime, trigger)) spent.push(trigger.id);
      rows.sort((a, b) => a.runAt.getTime() - b.runAt.getTime());
      return { rows, taken: triggers.length, spent };
    },
    { mode: 'new', isolation: 'read committed' },
  );
}

/** Deals with a trigger whose job we could not claim, and gives whether it is spent. */
async function passOn(runtime: Runtime, trigger: Trigger): Promise<boolean> {
  const { database, scheduler, definitions, settings } = runtime;
  const { rows } = await database.executeSql<{ handler: string; isFree: boolean; againAt: Date }>(
    `select handler, ${afterMs('$3')} as "againAt", exists (
      select from lantern_jobs where id = $1 and trigger_id = $2 for update skip locked) as "isFree"
    from lantern_jobs where id = $1 and trigger_id = $2 and status = 'pending'`,
    // A time of its own, or the same worker's next look would always find it first.
    [trigger.jobId, trigger.id, settings.pollIntervalMs * (1 + 2 * Math.random())],
  );
  const [job] = rows;
  // That of a running job too, which comes up again after a long run: its lease keeps it.
  if (job === undefined) return true;
  if (job.isFree && !definitions.has(job.handler)) {
    await leaveToNewer(runtime, trigger.jobId, job.againAt);
    return true;
  }
  // Whoever has locked the job may yet roll back, and then this trigger still counts.
  await scheduler.remove([trigger.id]);
  await scheduler.add(trigger, job.againAt);
  return false;
}

/** The locked job has a handler that we lack. A newer version may have it. */
async function leaveToNewer(runtime: Runtime, jobId: string, againAt: Date): Promise<void> {
  const { database, scheduler, settings } = runtime;
  const { rows } = await database.executeSql<Row & { isOverdue: boolean }>(
    `update lantern_jobs set trigger_id = $2, unhandled_since = coalesce(unhandled_since, ${NOW})
    where id = $1 returning ${COLUMNS}, unhandled_since <= ${afterMs('$3')} as "isOverdue"`,
    [jobId, randomUUID(), -settings.handlerGraceMs],
  );
  const row = rows[0]!;
  if (!row.isOverdue) return scheduler.add({ id: row.triggerId!, jobId }, againAt);
  const err = lanternError('LANTERN_NO_HANDLER', `No worker has the handler "${row.handler}".`);
  await settle(runtime, { ...row, cron: null }, 'failed', err);
  afterCommit(() => inContextOf(row, () => writeClosingLine(runtime, 'failed', { err })));
}
