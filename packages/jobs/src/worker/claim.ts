import { randomUUID } from 'node:crypto';
import { lanternError } from '@koa-lantern/context/internal';
import { afterCommit } from '@koa-lantern/scope';
import { runUnit } from '@koa-lantern/scope/internal';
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

/** Takes due triggers and marks their jobs as running, in one transaction. */
export function claim(runtime: Runtime, count: number): Promise<Claim> {
  const { database, scheduler, definitions, settings } = runtime;
  return runUnit(
    async () => {
      const triggers = await scheduler.take(count);
      if (triggers.length === 0) return { rows: [], taken: 0, spent: [] };
      const { rows } = await database.executeSql<Row>(
        `update lantern_jobs set status = 'running', attempts = attempts + 1, unhandled_since = null,
          lease_until = ${afterMs('$4')}, modified_at = ${NOW}
        where id = any($1) and trigger_id = any($2) and status = 'pending' and handler = any($3)
        returning ${COLUMNS}`,
        [
          triggers.map(({ jobId }) => jobId),
          triggers.map(({ id }) => id),
          [...definitions.keys()],
          settings.leaseMs,
        ],
      );
      const others = triggers.filter(({ id }) => !rows.some(({ triggerId }) => triggerId === id));
      for (const trigger of others) await passOn(runtime, trigger);
      rows.sort((a, b) => a.runAt.getTime() - b.runAt.getTime());
      // That of a running job too, which comes up again after a long run: its lease keeps it.
      return { rows, taken: triggers.length, spent: others.map(({ id }) => id) };
    },
    { mode: 'new', isolation: 'read committed' },
  );
}

/** A pending job that we could not claim has a handler that we lack. A newer version may have it. */
async function passOn(runtime: Runtime, { id, jobId }: Trigger): Promise<void> {
  const { database, scheduler, settings } = runtime;
  const { rows } = await database.executeSql<Row & { isOverdue: boolean; againAt: Date }>(
    `update lantern_jobs set trigger_id = $3, unhandled_since = coalesce(unhandled_since, ${NOW})
    where id = $1 and trigger_id = $2 and status = 'pending'
    returning ${COLUMNS}, unhandled_since <= ${afterMs('$4')} as "isOverdue", ${afterMs('$5')} as "againAt"`,
    // A time of its own, or the same worker's next look would always find it first.
    [
      jobId,
      id,
      randomUUID(),
      -settings.handlerGraceMs,
      settings.pollIntervalMs * (1 + 2 * Math.random()),
    ],
  );
  const [row] = rows;
  if (row === undefined) return;
  if (!row.isOverdue) return scheduler.add({ id: row.triggerId!, jobId }, row.againAt);
  const err = lanternError('LANTERN_NO_HANDLER', `No worker has the handler "${row.handler}".`);
  await settle(runtime, { ...row, cron: null }, 'failed', err);
  afterCommit(() => inContextOf(row, () => writeClosingLine(runtime, 'failed', { err })));
}
