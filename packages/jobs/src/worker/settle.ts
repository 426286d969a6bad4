import { randomUUID } from 'node:crypto';
import { asError } from '@koa-lantern/shared';
import type { JobError } from '../job.js';
import { afterMs, NOW, type Row } from '../rows.js';
import type { Runtime } from '../runtime.js';
import { backoffMs, nextTime } from '../timing.js';

/** `retrying` uses an attempt up, and `interrupted` does not. */
export type Ending = 'completed' | 'retrying' | 'failed' | 'interrupted';

/** What a failure of the job's present attempt comes to. */
export function endingAfterFailure({ definitions, settings }: Runtime, row: Row): Ending {
  const { maxAttempts } = definitions.get(row.handler) ?? settings;
  return row.attempts < maxAttempts ? 'retrying' : 'failed';
}

/**
 * Ends the job's present turn, inside a unit of work, and adds the trigger of the next if it has
 * one. Gives `false`, and changes nothing, if the turn has been taken from us.
 */
export async function settle(
  runtime: Runtime,
  row: Row,
  ending: Ending,
  error?: unknown,
): Promise<boolean> {
  const { database, triggers, definitions, settings } = runtime;
  const isOver = ending === 'completed' || ending === 'failed';
  // Not before its own time, or a clock that is behind the database's would repeat the run.
  const after = new Date(Math.max(Date.now(), row.runAt.getTime()));
  const at = isOver && row.cron !== null ? nextTime(row.cron, row.timeZone!, after) : null;
  const goesOn = !isOver || at !== null;
  const delayMs =
    ending === 'retrying' ? backoffMs(row.attempts, definitions.get(row.handler) ?? settings) : 0;
  const attempts = at !== null ? 0 : row.attempts - (ending === 'interrupted' ? 1 : 0);
  const triggerId = goesOn ? randomUUID() : null;
  const lastError = error === undefined ? null : JSON.stringify(errorOf(runtime, error));

  const { rows } = await database.executeSql<{ runAt: Date }>(
    `update lantern_jobs set status = $3, trigger_id = $4, attempts = $5, modified_at = ${NOW},
      last_error = coalesce($6::text::json, last_error),
      handled_at = case when $7 then ${NOW} else handled_at end,
      run_at = case when $4::uuid is null then run_at else coalesce($8, ${afterMs('$9')}) end
    where id = $1 and trigger_id = $2 returning run_at as "runAt"`,
    [
      row.id,
      row.triggerId,
      goesOn ? 'pending' : ending,
      triggerId,
      attempts,
      lastError,
      isOver,
      at,
      delayMs,
    ],
  );
  if (rows[0] === undefined) return false;
  if (triggerId !== null) await triggers.add({ id: triggerId, jobId: row.id }, rows[0].runAt);
  return true;
}

function errorOf({ writer }: Runtime, thrown: unknown): JobError {
  const masked = Object(writer.redactor.value(asError(thrown))) as Partial<Record<string, unknown>>;
  const text = (value: unknown): string | undefined =>
    typeof value === 'string' ? value : undefined;
  return {
    type: text(masked.type) ?? 'Error',
    message: text(masked.message) ?? '',
    code: text(masked.code),
    stack: text(masked.stack),
  };
}
