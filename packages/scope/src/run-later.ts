import { AsyncResource } from 'node:async_hooks';
import { tracingChannel } from 'node:diagnostics_channel';
import { requireContext, type RequestContext } from '@koa-lantern/context';
import {
  currentFrame,
  runInFrame,
  traceOn,
  traceSlot,
  type Frame,
} from '@koa-lantern/context/internal';
import { checkOptions, invalidOption, is } from '@koa-lantern/shared';
import { requireLease } from './ambient.js';
import type { ScopeCradle } from './cradle.js';
import { Lease } from './lease.js';
import { loadAwilix } from './load-awilix.js';
import { runLeased } from './run-in-scope.js';
import { ambientUnit } from './unit-of-work/ambient.js';

/** A function whose dependencies awilix injects. Its data comes from its closure. */
export type Task<Dependencies = ScopeCradle> = (dependencies: Dependencies) => unknown;

export interface TaskOptions {
  /** Names the task in errors and traces. Default: the function's name, or `anonymous`. */
  name?: string;
}

/** The message of the tracing channel `koa-lantern:task`. */
interface TaskRun {
  name: string;
  /** The context in which `runLater` was called. The task itself runs in a copy. */
  origin: RequestContext;
  /** The time from `runLater` to the start. */
  waitedMs: number;
}

const channel = tracingChannel<unknown, TaskRun>('koa-lantern:task');
const CHECKS = { name: is.text };

/**
 * Runs `task` after the response, in a scope of its own and with the request's ids. It is dropped
 * if the request fails, or its unit of work does not commit. Throws
 * `LANTERN_TASK_QUEUE_FULL` if too many tasks are waiting.
 *
 * @example
 * const sendReceipt = (orderId: string): Task => ({ mailer }) => mailer.sendReceipt(orderId);
 * runLater(sendReceipt(order.id), { name: 'sendReceipt' });
 */
export function runLater<Dependencies = ScopeCradle>(
  task: Task<Dependencies>,
  options?: TaskOptions,
): void;
/** With awilix's CLASSIC injection, each parameter names one dependency. */
export function runLater(task: (...dependencies: never[]) => unknown, options?: TaskOptions): void;
export function runLater(task: Task<never>, options: TaskOptions = {}): void {
  if (typeof task !== 'function' || loadAwilix('runLater').isClass(task)) {
    throw invalidOption('runLater', 'task', 'a function such as ({ mailer }) => …', task);
  }
  checkOptions('runLater', options, CHECKS);
  const owner = requireLease('runLater');
  const name = options.name ?? (task.name || 'anonymous');
  const origin = requireContext();
  const queuedAt = performance.now();
  const frame: Frame = {
    context: { ...origin },
    logFields: { ...currentFrame()?.logFields, task: name },
    exchange: undefined,
    secrets: currentFrame()?.secrets ?? {},
    slots: undefined,
  };
  traceSlot.set(frame, traceSlot.get());
  const lease = new Lease({ ...owner.terms, context: frame.context });
  const work = (): Promise<unknown> => runLeased(lease, () => lease.scope.build(task));

  async function run(): Promise<void> {
    try {
      await traceOn(channel, { name, origin, waitedMs: performance.now() - queuedAt }, work);
    } catch (thrown) {
      lease.report(thrown, { source: 'task', name });
    }
  }

  // Any request may set the queue going, and the task must not see that one's AsyncLocalStorages.
  const resource = new AsyncResource('koa-lantern:task');
  const start = (): Promise<void> => resource.runInAsyncScope(() => runInFrame(frame, run));
  const ticket = owner.terms.host.queue.reserve(name, start);
  const unit = ambientUnit.get()?.unit;
  if (unit === undefined) owner.defer(ticket);
  else unit.onSettled((committed) => (committed ? owner.defer(ticket) : ticket.cancel()));
}
