import { runWithContext, type LogFields } from '@koa-lantern/context';
import { contextOf } from '../origin.js';
import type { Row } from '../rows.js';
import type { Runtime } from '../runtime.js';
import type { Ending } from './settle.js';

/** `superseded`: the job was replaced, or another worker has taken it up. */
export type Outcome = Ending | 'cancelled' | 'superseded';

const LEVELS: Record<Outcome, string> = {
  completed: 'info',
  cancelled: 'info',
  retrying: 'warn',
  interrupted: 'warn',
  superseded: 'warn',
  failed: 'error',
};

/** Runs `work` in the context of the job's request, with the job's fields on every line. */
export function inContextOf<Result>(row: Row, work: () => Result): Result {
  const logFields = { jobId: row.id, jobHandler: row.handler, attempt: row.attempts };
  return runWithContext({ ...contextOf(row.origin), logFields }, work);
}

/** The one line that ends a run. */
export function writeClosingLine({ writer }: Runtime, outcome: Outcome, fields: LogFields): void {
  writer.write(LEVELS[outcome], { outcome, ...fields }, `job ${outcome}`);
}
