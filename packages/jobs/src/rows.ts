import type { Job } from './job.js';
import type { Origin } from './origin.js';

/** A job, with what only we need of it. */
export interface Row extends Job {
  origin: Origin;
  /** Names the job's trigger, or its run. A worker that holds another id can change nothing. */
  triggerId: string | null;
  hasPayload: boolean;
}

export const COLUMNS = `id, handler, name, payload, payload is not null as "hasPayload", properties,
  status, attempts, last_error as "lastError", run_at as "runAt", cron, time_zone as "timeZone",
  correlation_id as "correlationId", tenant_id as "tenantId", user_id as "userId",
  created_at as "createdAt", modified_at as "modifiedAt", handled_at as "handledAt", origin,
  trigger_id as "triggerId"`;

/** `now()` would be the start of the transaction, which may have been long ago. */
export const NOW = 'statement_timestamp()';

export const afterMs = (parameter: string): string =>
  `${NOW} + ${parameter}::float8 * interval '1 ms'`;

export function jobOf<Payload = unknown>(row: Row): Job<Payload> {
  const job: Partial<Row> = { ...row, payload: row.hasPayload ? row.payload : undefined };
  delete job.origin;
  delete job.triggerId;
  delete job.hasPayload;
  return job as Job<Payload>;
}
