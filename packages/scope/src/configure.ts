import { checkOptions, is } from '@koa-lantern/shared';
import type { AwilixContainer } from 'awilix';
import { hostOf, type ScopeOptions } from './host.js';
import type { DrainResult } from './task-queue.js';

export interface DrainOptions {
  /** How long to wait. Default: 10,000. */
  timeoutMs?: number;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/**
 * Sets the task limits and the error listener for all scopes of `container`. An option that is left
 * out keeps its value.
 *
 * @example
 * configureScopes(container, { maxConcurrentTasks: 2, onError: (err) => logger.error({ err }) });
 */
export function configureScopes(container: AwilixContainer, options: ScopeOptions): void {
  const host = hostOf('configureScopes', container);
  checkOptions('configureScopes', options, {
    maxConcurrentTasks: is.integer(1),
    maxQueuedTasks: is.integer(1),
    onError: is.function,
  });
  const { concurrency, maxQueued } = host.queue.limits;
  host.queue.limits = {
    concurrency: options.maxConcurrentTasks ?? concurrency,
    maxQueued: options.maxQueuedTasks ?? maxQueued,
  };
  host.onError = options.onError ?? host.onError;
}

/**
 * Waits for the `runLater` tasks of `container`, and for those that they add. At the time limit it
 * drops the tasks that have not started.
 *
 * @example
 * await once(server.close(), 'close');
 * const { dropped, running } = await drainTasks(container, { timeoutMs: 5000 });
 * await container.dispose();
 */
export function drainTasks(
  container: AwilixContainer,
  options: DrainOptions = {},
): Promise<DrainResult> {
  const { queue } = hostOf('drainTasks', container);
  checkOptions('drainTasks', options, { timeoutMs: is.integer(0, LONGEST_TIMER_MS) });
  return queue.drain(options.timeoutMs ?? 10_000);
}
