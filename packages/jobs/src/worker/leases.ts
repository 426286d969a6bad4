import { afterCommit } from '@koa-lantern/scope';
import { runUnit } from '@koa-lantern/scope/internal';
import { lanternError } from '@koa-lantern/shared';
import { afterMs, COLUMNS, NOW, type Row } from '../rows.js';
import type { Runtime } from '../runtime.js';
import { inContextOf, writeClosingLine } from './job-log.js';
import { endingAfterFailure, settle } from './settle.js';

const RECOVERY_BATCH = 100;

/** Says that we still run these jobs. Gives the triggers of those that are still ours. */
export async function renew(
  { database, settings }: Runtime,
  running: readonly Row[],
): Promise<Set<string>> {
  // A locked row is being ended or cancelled, and to wait for it would cost the others their lease.
  const { rows } = await database.executeSql<{ id: string }>(
    `with renewed as (
      update lantern_jobs set lease_until = ${afterMs('$3')} where id in (
        select id from lantern_jobs
        where id = any($1) and trigger_id = any($2) and lease_until < ${afterMs('$4')}
        for update skip locked))
    select trigger_id as id from lantern_jobs where id = any($1) and trigger_id = any($2)`,
    [
      running.map(({ id }) => id),
      running.map(({ triggerId }) => triggerId),
      settings.leaseMs,
      settings.leaseMs * 0.75,
    ],
  );
  return new Set(rows.map(({ id }) => id));
}

/**
 * Ends the turns of jobs whose worker has died, and gives whether there were any. It counts as a
 * failed attempt, or a job that kills its worker would do so for ever. With `all`, no lease is
 * waited for.
 */
export function recover(runtime: Runtime, ours: readonly Row[], all: boolean): Promise<boolean> {
  async function recoverBatch(): Promise<boolean> {
    const { rows } = await runtime.database.executeSql<Row>(
      `select ${COLUMNS} from lantern_jobs
      where status = 'running' and ($1 or lease_until < ${NOW}) and trigger_id <> all($2)
      limit ${RECOVERY_BATCH} for update skip locked`,
      [all, ours.map(({ triggerId }) => triggerId)],
    );
    for (const row of rows) {
      const err = lanternError(
        'LANTERN_WORKER_LOST',
        'The worker ended or fell silent during the run.',
      );
      // We do not know how many attempts a handler has that we lack.
      const ending = runtime.definitions.has(row.handler)
        ? endingAfterFailure(runtime, row)
        : 'retrying';
      await settle(runtime, row, ending, err);
      afterCommit(() => inContextOf(row, () => writeClosingLine(runtime, ending, { err })));
    }
    // A worker of the first release leaves its trigger behind.
    if (rows.length > 0) await runtime.triggers.remove(rows.map(({ triggerId }) => triggerId!));
    return rows.length > 0;
  }
  return runUnit(recoverBatch, { mode: 'new', isolation: 'read committed' });
}
