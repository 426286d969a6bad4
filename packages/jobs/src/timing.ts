import { invalidOption, is, optionError } from '@koa-lantern/shared';
import { Cron } from 'croner';
import type { JobSchedule } from './options.js';
import type { JobRunOptions } from './run-options.js';

const CENTURY_MS = 100 * 365 * 86_400_000;

export const SCHEDULE_CHECKS = {
  delayMs: is.integer(0, CENTURY_MS),
  at: is.check(
    'a Date from 1970 to 9999',
    (value) => value instanceof Date && value.getTime() >= 0 && value.getUTCFullYear() <= 9999,
  ),
  cron: is.text,
  timeZone: is.text,
};

/** When a job is due: at `at`, or else `delayMs` from now by the database's clock. */
export interface Timing {
  at: Date | null;
  delayMs: number;
  cron: string | null;
  timeZone: string | null;
}

export function timingOf(owner: string, { delayMs, at, cron, timeZone }: JobSchedule): Timing {
  if ([delayMs, at, cron].filter((each) => each !== undefined).length > 1) {
    throw optionError(`${owner}: give only one of "delayMs", "at" and "cron".`);
  }
  if (cron === undefined) {
    if (timeZone !== undefined)
      throw optionError(`${owner}: "timeZone" has no effect without "cron".`);
    return { at: at ?? null, delayMs: delayMs ?? 0, cron: null, timeZone: null };
  }
  const zone = timeZone ?? 'UTC';
  try {
    new Intl.DateTimeFormat('en', { timeZone: zone });
  } catch {
    throw invalidOption(owner, 'timeZone', 'an IANA time zone such as "Asia/Jakarta"', zone);
  }
  let first: Date | null = null;
  try {
    // croner would read a text with a colon as one moment.
    if (!cron.includes(':')) first = nextTime(cron, zone, new Date());
  } catch {
    // It is refused below.
  }
  if (first === null)
    throw invalidOption(owner, 'cron', 'an expression that comes true, such as "0 3 * * *"', cron);
  return { at: first, delayMs: 0, cron, timeZone: zone };
}

export function nextTime(cron: string, timezone: string, after: Date): Date | null {
  return new Cron(cron, { timezone }).nextRun(after);
}

/** Doubles with each attempt. The random half keeps jobs that failed together from returning so. */
export function backoffMs(
  attempt: number,
  { retryDelayMs, maxRetryDelayMs }: Required<JobRunOptions>,
): number {
  const longest = Math.min(retryDelayMs * 2 ** Math.min(attempt - 1, 40), maxRetryDelayMs);
  return Math.round(longest * (0.5 + Math.random() / 2));
}
