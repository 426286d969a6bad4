import { runUnit } from '@koa-lantern/scope/internal';
import { afterMs, COLUMNS, NOW, type Row } from '../rows.js';
import type { Runtime } from '../runtime.js';

/** Each handler is looked up apart, so a long line of jobs for other workers costs nothing. */
const CLAIM = `
  with due as materialized (
    select id, trigger_id from unnest($1::text[]) as ours (wanted), lateral (
      select id, trigger_id, run_at from lantern_jobs
      where handler = wanted and status = 'pending' and run_at <= ${NOW}
      order by run_at limit $2 for update skip locked) as first
    order by run_at limit $2)
  update lantern_jobs set status = 'running', attempts = attempts + 1, unhandled_since = null,
    trigger_id = gen_random_uuid(), lease_until = ${afterMs('$3')}, modified_at = ${NOW}
  where id = any(array(select id from due))
  returning ${COLUMNS}, (select trigger_id from due where due.id = lantern_jobs.id) as "spentId"`;

/**
 * Marks up to `count` due jobs whose handlers we have as running. It waits for no job's lock, since
 * the holder may be a long unit of work, and all other jobs would wait with it. If the commit
 * fails, it may still have happened: `onDoubt` gets the jobs.
 */
export async function claim(
  { database, triggers, definitions, settings }: Runtime,
  count: number,
  onDoubt: (rows: Row[]) => void,
): Promise<Row[]> {
  const rows: Row[] = [];
  async function mark(): Promise<void> {
    const values = [[...definitions.keys()], count, settings.leaseMs];
    const marked = (await database.executeSql<Row & { spentId: string }>(CLAIM, values)).rows;
    if (marked.length > 0) await triggers.remove(marked.map(({ spentId }) => spentId));
    for (const row of marked) {
      Reflect.deleteProperty(row, 'spentId');
      rows.push(row);
    }
  }
  try {
    await runUnit(mark, { mode: 'new', isolation: 'read committed' });
  } catch (error) {
    onDoubt(rows);
    throw error;
  }
  return rows.sort((a, b) => a.runAt.getTime() - b.runAt.getTime());
}
