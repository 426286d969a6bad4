// Workers say which handlers they have, so that "no handler" means that no live worker has it.
import { afterCommit } from '@koa-lantern/scope';
import { runUnit } from '@koa-lantern/scope/internal';
import { lanternError } from '@koa-lantern/shared';
import { afterMs, COLUMNS, NOW, type Row } from '../rows.js';
import type { Runtime } from '../runtime.js';
import { EARLIER_WORKER_IS_BUSY } from '../triggers.js';
import { inContextOf, writeClosingLine } from './job-log.js';
import { settle } from './settle.js';

const MARK_BATCH = 5000;
const FAIL_BATCH = 100;

/** A worker of the first release does not say what it has, so a busy one may have any handler. */
const IS_UNHANDLED = `(
  handler <> all(array(select unnest(handlers) from lantern_job_workers where alive_until > ${NOW}))
  and not ${EARLIER_WORKER_IS_BUSY})`;

/** Holds for `leaseMs`. */
export async function announce(
  { database, definitions, settings }: Runtime,
  workerId: string,
): Promise<void> {
  await database.executeSql(
    `with dead as (
      delete from lantern_job_workers where id in (
        select id from lantern_job_workers where alive_until < ${NOW} and id <> $1
        for update skip locked))
    insert into lantern_job_workers values ($1, $2::text[], ${afterMs('$3')})
    on conflict (id) do update set alive_until = excluded.alive_until`,
    [workerId, [...definitions.keys()], settings.leaseMs],
  );
}

export async function leave({ database }: Runtime, workerId: string): Promise<void> {
  await database.executeSql('delete from lantern_job_workers where id = $1', [workerId]);
}

/**
 * Starts the grace period of due jobs that nobody can run, and fails those that are past it. It also
 * ends the period of the others, which a worker of the first release starts whenever it lacks a
 * handler. Gives whether there is more to do.
 */
export function judgeUnhandled(runtime: Runtime): Promise<boolean> {
  const { database, triggers, settings } = runtime;
  async function judge(): Promise<boolean> {
    const { rowCount: marked } = await database.executeSql(
      `update lantern_jobs set unhandled_since = case when unhandled_since is null then ${NOW} end
      where id = any(array(
        select id from lantern_jobs
        where status = 'pending' and run_at <= ${NOW} and (unhandled_since is null) = ${IS_UNHANDLED}
        limit ${MARK_BATCH} for update skip locked))`,
    );
    const { rows } = await database.executeSql<Row>(
      `select ${COLUMNS} from lantern_jobs
      where status = 'pending' and run_at <= ${NOW} and unhandled_since <= ${afterMs('$1')}
        and ${IS_UNHANDLED}
      limit ${FAIL_BATCH} for update skip locked`,
      [-settings.handlerGraceMs],
    );
    for (const row of rows) {
      const err = lanternError('LANTERN_NO_HANDLER', `No worker has the handler "${row.handler}".`);
      await settle(runtime, { ...row, cron: null }, 'failed', err);
      afterCommit(() => inContextOf(row, () => writeClosingLine(runtime, 'failed', { err })));
    }
    if (rows.length > 0) await triggers.remove(rows.map(({ triggerId }) => triggerId!));
    return marked === MARK_BATCH || rows.length === FAIL_BATCH;
  }
  return runUnit(judge, { mode: 'new', isolation: 'read committed' });
}
