import { checkOptions, invalidOption, is } from '@koa-lantern/shared';
import type { Job } from './job.js';
import { RUN_CHECKS, withDefaults, type JobRunOptions } from './run-options.js';

export interface JobRun<Payload = unknown> {
  job: Job<Payload>;
  /** From 1. */
  attempt: number;
  /** Aborts at the time limit, on cancellation, and when a shutdown can wait no longer. */
  signal: AbortSignal;
}

/**
 * awilix calls it with the run's dependencies, and it gives the function that does the work.
 *
 * @example
 * const sendReceipt: JobHandler<{ orderId: string }, Services> =
 *   ({ mailer }) => ({ orderId }, { signal }) => mailer.sendReceipt(orderId, signal);
 */
export type JobHandler<Payload = never, Dependencies = never> = (
  dependencies: Dependencies,
) => (payload: Payload, run: JobRun<Payload>) => unknown;

/** With awilix's CLASSIC injection, each parameter names one dependency. */
type AnyHandler = (...dependencies: never[]) => (payload: never, run: never) => unknown;

export type JobHandlers = Readonly<
  Record<string, AnyHandler | ({ handler: AnyHandler } & JobRunOptions)>
>;

export type PayloadOf<Entry> = Entry extends { handler: infer Handler }
  ? PayloadOf<Handler>
  : Entry extends (...dependencies: never[]) => (...given: infer Given) => unknown
    ? Given extends []
      ? undefined
      : Given[0]
    : never;

export interface Definition extends Required<JobRunOptions> {
  handler: AnyHandler;
}

const NAME = /^[\w.:/-]{1,100}$/;

export function compileHandlers(
  handlers: JobHandlers,
  common: Required<JobRunOptions>,
): Map<string, Definition> {
  const { maxAttempts, retryDelayMs, maxRetryDelayMs, timeoutMs } = common;
  const definitions = new Map<string, Definition>();
  for (const [name, entry] of Object.entries(handlers)) {
    if (!NAME.test(name)) {
      throw invalidOption(
        'createJobs',
        'handlers',
        'named with 1 to 100 letters, digits and _.:/-',
        name,
      );
    }
    const own = typeof entry === 'function' ? { handler: entry } : entry;
    if (typeof own?.handler !== 'function') {
      const expected =
        'a function such as ({ mailer }) => (payload) => …, or { handler, …options }';
      throw invalidOption('createJobs', `handlers.${name}`, expected, entry);
    }
    checkOptions(`createJobs, ${name}`, own, { handler: is.function, ...RUN_CHECKS });
    const run = withDefaults<Required<JobRunOptions>>(
      { maxAttempts, retryDelayMs, maxRetryDelayMs, timeoutMs },
      own,
    );
    definitions.set(name, { ...run, handler: own.handler });
  }
  return definitions;
}
