import { conflict, duplicate } from '@koa-lantern/result';
import { afterCommit } from '@koa-lantern/scope';
import { runUnit } from '@koa-lantern/scope/internal';
import { checkOptions, is } from '@koa-lantern/shared';
import { restart } from './enqueue.js';
import { STATUSES, type JobStatus } from './job.js';
import type { JobFilter, JobSchedule } from './options.js';
import { noteEndOfTurn } from './own-turn.js';
import { afterMs, COLUMNS, NOW, type Row } from './rows.js';
import { removeTrigger, type Runtime } from './runtime.js';
import { SCHEDULE_CHECKS, timingOf } from './timing.js';

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const PRUNE_BATCH = 1000;
const NAME_TAKEN = 'Another job with this name is pending or running.';

const isId = (id: unknown): boolean => typeof id === 'string' && UUID.test(id);

/** An id that cannot be one, as from a URL, finds nothing. */
export async function find({ database }: Runtime, id: string, lock = ''): Promise<Row | undefined> {
  if (!isId(id)) return undefined;
  const query = `select ${COLUMNS} from lantern_jobs where id = $1 ${lock}`;
  return (await database.executeSql<Row>(query, [id])).rows[0];
}

const isStatus = is.oneOf(...STATUSES);
const isStorable = is.check(
  'a text',
  (value) => typeof value === 'string' && !value.includes('\0'),
);
const FILTER_COLUMNS = {
  handler: 'handler',
  name: 'name',
  correlationId: 'correlation_id',
  tenantId: 'tenant_id',
  userId: 'user_id',
};

export async function list({ database }: Runtime, filter: JobFilter): Promise<Row[]> {
  checkOptions('list', filter, {
    status: is.either(isStatus, is.listOf(isStatus)),
    ...{ handler: isStorable, name: isStorable },
    ...{ correlationId: isStorable, tenantId: isStorable, userId: isStorable },
    limit: is.integer(1, 1000),
    before: is.check("a job's id", isId),
  });
  const values: unknown[] = [filter.limit ?? 100];
  const bind = (value: unknown): string => `$${values.push(value)}`;
  const conditions = ['true'];
  if (filter.status !== undefined) conditions.push(`status = any(${bind([filter.status].flat())})`);
  for (const [name, column] of Object.entries(FILTER_COLUMNS)) {
    const value = filter[name as keyof typeof FILTER_COLUMNS];
    if (value !== undefined) conditions.push(`${column} = ${bind(value)}`);
  }
  if (filter.before !== undefined) {
    conditions.push(
      `(created_at, id) < (select created_at, id from lantern_jobs where id = ${bind(filter.before)})`,
    );
  }
  const query = `select ${COLUMNS} from lantern_jobs where ${conditions.join(' and ')}
    order by created_at desc, id desc limit $1`;
  return (await database.executeSql<Row>(query, values)).rows;
}

/**
 * A refusal which the caller catches must not doom its unit of work. It is thrown after the
 * savepoint, because a rollback would also undo what the caller has written meanwhile.
 */
async function change(
  runtime: Runtime,
  id: string,
  verb: string,
  allowed: readonly JobStatus[],
  apply: (row: Row) => Promise<Row | Error>,
): Promise<Row | undefined> {
  async function locked(): Promise<Row | Error | undefined> {
    const row = await find(runtime, id, 'for update');
    if (row === undefined) return undefined;
    if (!allowed.includes(row.status)) return conflict(`A ${row.status} job cannot be ${verb}.`);
    return await apply(row);
  }
  const result = await runUnit(locked, { mode: 'savepoint' });
  if (result instanceof Error) throw result;
  return result;
}

export async function reschedule(
  runtime: Runtime,
  wake: () => void,
  id: string,
  schedule: JobSchedule,
): Promise<Row | undefined> {
  checkOptions('reschedule', schedule, SCHEDULE_CHECKS);
  const timing = timingOf('reschedule', schedule);
  return await change(runtime, id, 'rescheduled', ['pending'], (row) =>
    // A time alone moves the next run of a recurring job, and does not end its schedule.
    restart(
      runtime,
      wake,
      row,
      timing.cron === null ? { ...timing, cron: row.cron, timeZone: row.timeZone } : timing,
    ),
  );
}

export function retry(runtime: Runtime, wake: () => void, id: string): Promise<Row | undefined> {
  return change(runtime, id, 'retried', ['failed', 'cancelled'], async (row) => {
    const { rowCount } = await runtime.database.executeSql(
      "select 1 from lantern_jobs where name = $1 and status in ('pending', 'running')",
      [row.name],
    );
    if (rowCount > 0) return duplicate(NAME_TAKEN);
    const timing = { at: null, delayMs: 0, cron: row.cron, timeZone: row.timeZone };
    return restart(runtime, wake, row, timing).catch((cause: { constraint?: string }) => {
      throw cause.constraint === 'lantern_jobs_name' ? duplicate(NAME_TAKEN, { cause }) : cause;
    });
  });
}

export function cancel(runtime: Runtime, id: string): Promise<Row | undefined> {
  return change(runtime, id, 'cancelled', ['pending', 'running', 'cancelled'], async (row) => {
    if (row.status === 'cancelled') return row;
    const { rows } = await runtime.database.executeSql<Row>(
      `update lantern_jobs set status = 'cancelled', trigger_id = null, modified_at = ${NOW}
      where id = $1 returning ${COLUMNS}`,
      [id],
    );
    noteEndOfTurn(row);
    afterCommit(() => removeTrigger(runtime, row.triggerId!));
    return rows[0]!;
  });
}

/** In batches, so that no statement holds many locks or PGlite's thread for long. */
export async function prune(
  { database, settings }: Runtime,
  goOn = (): boolean => true,
): Promise<number> {
  for (let total = 0; ;) {
    const { rowCount } = await database.executeSql(
      `delete from lantern_jobs where id in (
        select id from lantern_jobs
        where (status in ('completed', 'cancelled') and modified_at < ${afterMs('$1')})
          or (status = 'failed' and modified_at < ${afterMs('$2')})
        limit ${PRUNE_BATCH} for update skip locked)`,
      [-settings.retentionMs, -settings.failedRetentionMs],
    );
    total += rowCount;
    if (rowCount < PRUNE_BATCH || !goOn()) return total;
  }
}
