import { randomUUID } from 'node:crypto';
import { afterCommit } from '@koa-lantern/scope';
import { runUnit } from '@koa-lantern/scope/internal';
import { checkOptions, invalidOption, is, optionError } from '@koa-lantern/shared';
import { strictJson } from './json.js';
import type { EnqueueOptions } from './options.js';
import { captureOrigin } from './origin.js';
import { noteEndOfTurn } from './own-turn.js';
import { afterMs, COLUMNS, NOW, type Row } from './rows.js';
import { removeTrigger, type Runtime } from './runtime.js';
import { SCHEDULE_CHECKS, timingOf, type Timing } from './timing.js';

const isJobName = is.check(
  'a text of 1 to 200 characters, with no control character',
  (value) => typeof value === 'string' && /^[^\p{Cc}\p{Cs}]{1,200}$/u.test(value),
);

const CHECKS = { ...SCHEDULE_CHECKS, name: isJobName, replace: is.boolean, properties: is.object };

/** A text column can hold neither NUL nor half a character. The origin keeps the true value. */
const storable = (text: string | undefined): string | null =>
  text === undefined ? null : String(text).replace(/[\0\p{Cs}]/gu, '\uFFFD');

export async function enqueue(
  runtime: Runtime,
  wake: () => void,
  handler: string,
  payload: unknown,
  options: EnqueueOptions,
): Promise<Row> {
  const { database, definitions, settings } = runtime;
  if (!definitions.has(handler)) {
    throw invalidOption(
      'enqueue',
      'handler',
      `one of ${[...definitions.keys()].join(', ')}`,
      handler,
    );
  }
  checkOptions('enqueue', options, CHECKS);
  const { name = null, replace = false } = options;
  if (replace && name === null)
    throw optionError('enqueue: "replace" has no effect without "name".');
  const timing = timingOf('enqueue', options);
  const origin = captureOrigin();
  const content = [
    handler,
    strictJson('payload', payload, settings.maxPayloadBytes),
    strictJson('properties', options.properties ?? {}, settings.maxPayloadBytes),
    JSON.stringify(origin),
    ...[origin.correlationId, origin.tenantId, origin.userId].map(storable),
  ];

  async function insert(): Promise<Row | undefined> {
    const { rows } = await database.executeSql<Row>(
      `insert into lantern_jobs (handler, payload, properties, origin, correlation_id, tenant_id,
        user_id, id, trigger_id, name, run_at, cron, time_zone, status, created_at, modified_at)
      values ($1, $2::text::json, $3::text::json, $4::text::json, $5, $6, $7, $8, $9, $10,
        coalesce($11, ${afterMs('$12')}), $13, $14, 'pending', ${NOW}, ${NOW})
      on conflict do nothing returning ${COLUMNS}`,
      [
        ...content,
        randomUUID(),
        randomUUID(),
        name,
        timing.at,
        timing.delayMs,
        timing.cron,
        timing.timeZone,
      ],
    );
    return rows[0] && arm(runtime, wake, rows[0]);
  }

  async function takeOver(): Promise<Row | undefined> {
    const { rows } = await database.executeSql<Row>(
      `select ${COLUMNS} from lantern_jobs where name = $1 and status in ('pending', 'running')
      ${replace ? 'for update' : ''}`,
      [name],
    );
    const [old] = rows;
    if (old === undefined || !replace) return old;
    // Each instance declares its recurring jobs as it starts. That must not skip or repeat a run.
    const keepsTurn =
      timing.cron !== null && old.cron === timing.cron && old.timeZone === timing.timeZone;
    const updated = await database.executeSql<Row>(
      `update lantern_jobs set handler = $1, payload = $2::text::json, properties = $3::text::json,
        origin = $4::text::json, correlation_id = $5, tenant_id = $6, user_id = $7, modified_at = ${NOW}
      where id = $8 returning ${COLUMNS}`,
      [...content, old.id],
    );
    return keepsTurn ? updated.rows[0] : restart(runtime, wake, old, timing);
  }

  return await runUnit(async () => {
    for (;;) {
      // The job that has the name may end between the two.
      const row = (await insert()) ?? (await takeOver());
      if (row !== undefined) return row;
    }
  });
}

/** Makes the locked job pending, with a new trigger. A run that is under way can no longer commit. */
export async function restart(
  runtime: Runtime,
  wake: () => void,
  old: Row,
  timing: Timing,
): Promise<Row> {
  const { rows } = await runtime.database.executeSql<Row>(
    `update lantern_jobs set status = 'pending', trigger_id = $2, run_at = coalesce($3, ${afterMs('$4')}),
      cron = $5, time_zone = $6, attempts = 0, unhandled_since = null, modified_at = ${NOW}
    where id = $1 returning ${COLUMNS}`,
    [old.id, randomUUID(), timing.at, timing.delayMs, timing.cron, timing.timeZone],
  );
  noteEndOfTurn(old);
  if (old.triggerId !== null) afterCommit(() => removeTrigger(runtime, old.triggerId!));
  return arm(runtime, wake, rows[0]!);
}

async function arm({ triggers }: Runtime, wake: () => void, row: Row): Promise<Row> {
  await triggers.add({ id: row.triggerId!, jobId: row.id }, row.runAt);
  if (row.runAt <= row.modifiedAt) afterCommit(wake);
  return row;
}
