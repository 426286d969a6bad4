import { lanternError } from '@koa-lantern/shared';
import type { Context } from 'koa';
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

/** How V8 words the use of an awilix container that is `undefined`. */
const USES_CONTAINER = /(?:reading|property) '(?:resolve|cradle|build|register|hasRegistration)'/;

/** The bare TypeError of an enricher that runs above `requestScope` would not say what to move. */
export function explained({ name }: Step, error: Error, ctx: Context): Error {
  const missesScope =
    error instanceof TypeError && !('container' in ctx.state) && USES_CONTAINER.test(error.message);
  if (!missesScope) return error;
  return lanternError(
    'LANTERN_NO_SCOPE',
    `${error.message}. If the enricher "${name}" uses ctx.state.container, mount ` +
      'requestScope(container) before enrich(), or give lantern() the "container".',
    { cause: error },
  );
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
