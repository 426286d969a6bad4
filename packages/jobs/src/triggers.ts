import { lanternError, loadPeer } from '@koa-lantern/shared';
import type PgBoss from 'pg-boss';
import type { JobDatabase } from './database.js';
import libraries from './libraries.cjs';

/**
 * Each pending job has a trigger in a pg-boss queue. Workers of the first release find jobs only by
 * these, and may run beside ours in a deploy or after a rollback. Inside a unit of work, each call
 * is part of that.
 */
export interface Triggers {
  add(trigger: { id: string; jobId: string }, at: Date): Promise<void>;
  /** Leaves those that an earlier worker is just taking. It finds them stale. */
  remove(ids: readonly string[]): Promise<void>;
  /** Removes those that no job names any more. */
  sweep(): Promise<void>;
}

/** Each major version has other tables. */
const PG_BOSS = { name: 'pg-boss', range: '>=10.1.6 <11.0.0' };

/** Apart from any pg-boss that the app has itself. */
const SCHEMA = 'lantern_triggers';
const QUEUE = 'jobs';
const FOR_EVER = 2 ** 31 - 1;

/** As SQL. We remove a trigger when we claim its job, and an earlier worker does so after the run. */
export const EARLIER_WORKER_IS_BUSY = `exists (select from ${SCHEMA}.job where state = 'active')`;

/** pg-boss has no index in the order of its fetch, and so would sort all due triggers each time. */
const FETCH_INDEX = `create index fetch_order
  on ${SCHEMA}.job (name, created_on, id, start_after) where state < 'active'`;

/** A duplicate key, schema, table or type, and the division by zero that guards its upgrades. */
const LOST_RACE = ['23505', '42P06', '42P07', '42710', '22012'];

export async function createTriggers(database: JobDatabase): Promise<Triggers> {
  const boss = await startBoss(database);
  // As a migration, since two instances that create the queue together deadlock.
  await database.migrate(SCHEMA, {
    '001_queue': () =>
      boss.createQueue(QUEUE, { name: QUEUE, retryLimit: FOR_EVER, expireInSeconds: 900 }),
    '002_fetch_order': FETCH_INDEX,
  });

  async function removeWhere(condition: string, values?: unknown[]): Promise<void> {
    await database.executeSql(
      `delete from ${SCHEMA}.job where name = '${QUEUE}' and id = any(array(
        select id from ${SCHEMA}.job queued where name = '${QUEUE}' and ${condition}
        for update skip locked))`,
      values,
    );
  }

  return {
    async add({ id, jobId }, at) {
      const added = await boss.send(QUEUE, { jobId }, { id, startAfter: at });
      if (added === null) {
        throw lanternError('LANTERN_JOB_NOT_QUEUED', `The queue in the schema ${SCHEMA} is gone.`);
      }
    },
    remove: (ids) => removeWhere('id = any($1)', [ids]),
    sweep: () =>
      removeWhere(`not exists (select from lantern_jobs
        where id = (queued.data->>'jobId')::uuid and trigger_id = queued.id)`),
  };
}

/**
 * Of instances that set the schema up together, all but one get an error, once that one has
 * committed. pg-boss forgives only some of those errors, and only in English.
 */
async function startBoss({ executeSql }: JobDatabase): Promise<PgBoss> {
  const Boss = loadPeer('createJobs', PG_BOSS, libraries.pgBoss);
  // Its supervisor would archive a trigger that has waited for 14 days, and an earlier worker
  // would never see the job.
  const options = { db: { executeSql }, schema: SCHEMA, supervise: false, schedule: false };
  try {
    return await new Boss(options).start();
  } catch (error) {
    if (!LOST_RACE.includes(String((error as { code?: unknown }).code))) throw error;
    return new Boss(options).start();
  }
}
