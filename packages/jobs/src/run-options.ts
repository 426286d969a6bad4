import { is, type Check } from '@koa-lantern/shared';

/** For all handlers, or for one. */
export interface JobRunOptions {
  /** Default: 5. */
  maxAttempts?: number;
  /** The first wait, which then doubles. Default: 1000. */
  retryDelayMs?: number;
  /** Default: 3,600,000. */
  maxRetryDelayMs?: number;
  /** For one attempt. Default: 300,000. */
  timeoutMs?: number;
}

export const isTimerMs = (min: number): Check => is.integer(min, 2 ** 31 - 1);

export const RUN_CHECKS: Record<keyof JobRunOptions, Check> = {
  maxAttempts: is.integer(1, 1_000_000),
  retryDelayMs: isTimerMs(0),
  maxRetryDelayMs: isTimerMs(0),
  timeoutMs: isTimerMs(1),
};

export function withDefaults<Values extends object>(
  defaults: Values,
  given: Partial<Values>,
): Values {
  const entries = Object.entries(defaults).map(
    ([name, value]) => [name, Reflect.get(given, name) ?? value] as const,
  );
  return Object.fromEntries(entries) as Values;
}
