import { lanternError } from '@koa-lantern/context/internal';
import type { Step } from './plan.js';

export type StatusError = Error & { status: number };

/**
 * An error from `ctx.throw` or http-errors: the enricher's own answer. A `status` alone is not
 * enough, since HTTP clients put another server's status on their errors.
 */
export function isAnswer(error: Error): error is StatusError {
  return errorStatus(error) !== undefined && typeof Reflect.get(error, 'expose') === 'boolean';
}

export function timeoutError({ name, timeoutMs }: Step): Error {
  const message = `The enricher "${name}" took longer than ${timeoutMs} ms.`;
  return Object.assign(lanternError('LANTERN_ENRICHER_TIMEOUT', message), { name: 'TimeoutError' });
}

/** What a critical failure throws. The cause may be shared or frozen, so it is never changed. */
export function criticalError(step: Step, cause: Error, timedOut: boolean): StatusError {
  if (isAnswer(cause)) return cause;
  const message = `The critical enricher "${step.name}" failed: ${cause.message}`;
  return Object.assign(lanternError('LANTERN_ENRICHER_FAILED', message, { cause }), {
    status: step.status ?? errorStatus(cause) ?? (timedOut ? 503 : 500),
    expose: false,
    enricher: step.name,
  });
}

function errorStatus(error: Error): number | undefined {
  const status: unknown = Reflect.get(error, 'status');
  return typeof status === 'number' && status >= 400 && status <= 599 ? status : undefined;
}
