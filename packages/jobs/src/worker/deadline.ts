import { statementLimit } from '@koa-lantern/scope/internal';
import type { Runtime } from '../runtime.js';

/** Runs the worker's own statements. One that gets no answer must fail before the leases run out. */
export function promptly<Result>({ settings }: Runtime, work: () => Result): Result {
  return statementLimit.run(Math.min(Math.max(settings.leaseMs / 3, 2000), 10_000), work);
}

/** The database could not be reached, or did not answer. The same statement may succeed later. */
export function isOutage(error: unknown): boolean {
  return (error as { status?: unknown } | undefined)?.status === 503;
}
