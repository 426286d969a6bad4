import { runInFrame } from '@koa-lantern/context/internal';
import { createLogger } from '@koa-lantern/logging';
import { createLineWriter, type AnyLogger } from '@koa-lantern/logging/internal';
import { checkOptions } from '@koa-lantern/shared';
import { MIGRATIONS } from './database.js';
import { enqueue } from './enqueue.js';
import { compileHandlers, type JobHandlers, type PayloadOf } from './handlers.js';
import type { Job } from './job.js';
import { cancel, find, list, prune, reschedule, retry } from './manage.js';
import {
  settingsOf,
  type EnqueueOptions,
  type JobFilter,
  type JobSchedule,
  type JobsOptions,
} from './options.js';
import { ownTurn } from './own-turn.js';
import { jobOf, type Row } from './rows.js';
import { isTimerMs } from './run-options.js';
import type { Runtime } from './runtime.js';
import { createTriggers } from './triggers.js';
import { Worker } from './worker/worker.js';

type EnqueueArguments<Payload> = undefined extends Payload
  ? [payload?: Payload, options?: EnqueueOptions]
  : [payload: Payload, options?: EnqueueOptions];

/**
 * Inside a unit of work, each change is part of that. A job that is not there is `undefined`, and
 * a change that its status does not allow throws `conflict()`.
 */
export interface Jobs<Handlers extends JobHandlers = JobHandlers> {
  enqueue<Name extends keyof Handlers & string>(
    handler: Name,
    ...rest: EnqueueArguments<PayloadOf<Handlers[Name]>>
  ): Promise<Job<PayloadOf<Handlers[Name]>>>;
  get(id: string): Promise<Job | undefined>;
  /** Newest first. */
  list(filter?: JobFilter): Promise<Job[]>;
  /** Gives a pending job another time, or another cron schedule. */
  reschedule(id: string, schedule: JobSchedule): Promise<Job | undefined>;
  /** Ends a pending or running job, and its schedule. What a run has written is rolled back. */
  cancel(id: string): Promise<Job | undefined>;
  /** Makes a failed or cancelled job due now, with all its attempts. */
  retry(id: string): Promise<Job | undefined>;
  /** Deletes the jobs that are past their retention, and gives their number. Workers do it too. */
  prune(): Promise<number>;
  /** Begins to run jobs in this process. Without it, the process only enqueues. */
  start(): void;
  /** Takes no more jobs, and waits for the running ones: by default up to 10,000 ms. */
  stop(options?: { timeoutMs?: number }): Promise<{ interrupted: number }>;
}

/**
 * Durable background jobs that keep their request's context. It creates or migrates its tables.
 *
 * @example
 * const jobs = await createJobs({ database, container, logger, handlers: { sendReceipt } });
 * jobs.start();
 * await jobs.enqueue('sendReceipt', { orderId }, { delayMs: 60_000 });
 */
export async function createJobs<const Handlers extends JobHandlers>(
  options: JobsOptions<Handlers>,
): Promise<Jobs<Handlers>> {
  const settings = settingsOf(options);
  const definitions = compileHandlers(options.handlers, settings);
  const { database, container, logger = createLogger() } = options;
  const writer = createLineWriter(logger as AnyLogger, undefined);
  const triggers = await runInFrame(undefined, async () => {
    await database.migrate('lantern_jobs', MIGRATIONS);
    return createTriggers(database);
  });
  const runtime: Runtime = { database, triggers, container, definitions, settings, writer };
  let worker: Worker | undefined;
  let stopping = Promise.resolve({ interrupted: 0 });
  const wake = (): void => worker?.wake();
  const shown = (row: Row | undefined): Job | undefined => row && jobOf(row);

  return {
    enqueue: async (handler, ...[payload, given = {}]) =>
      jobOf(await enqueue(runtime, wake, handler, payload, given)),
    get: (id) => find(runtime, id).then(shown),
    list: async (filter = {}) => (await list(runtime, filter)).map(jobOf),
    reschedule: (id, schedule) => reschedule(runtime, wake, id, schedule).then(shown),
    retry: (id) => retry(runtime, wake, id).then(shown),
    async cancel(id) {
      const cancelling = cancel(runtime, id);
      // Not afterwards: on PGlite, the run may hold the one connection. Should the cancellation
      // be rolled back, the job runs again.
      const isAnother = typeof id === 'string' && id !== ownTurn.get()?.row.id;
      if (isAnother && database.kind === 'pglite') worker?.withdraw(id);
      return shown(await cancelling);
    },
    prune: () => prune(runtime),
    start: () => void (worker ??= new Worker(runtime)),
    async stop(given = {}) {
      checkOptions('stop', given, { timeoutMs: isTimerMs(0) });
      if (worker)
        stopping = worker.stop(given.timeoutMs ?? 10_000).then((interrupted) => ({ interrupted }));
      worker = undefined;
      return stopping;
    },
  };
}
