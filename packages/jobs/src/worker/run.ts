import { AsyncResource } from 'node:async_hooks';
import { tracingChannel } from 'node:diagnostics_channel';
import { currentFrame, traceOn } from '@koa-lantern/context/internal';
import { isResult } from '@koa-lantern/result';
import { runInUnitOfWork } from '@koa-lantern/scope';
import { onUnitSettled, runUnit, statementLimit } from '@koa-lantern/scope/internal';
import { asError, lanternError } from '@koa-lantern/shared';
import type { AwilixContainer } from 'awilix';
import type { Definition, JobRun } from '../handlers.js';
import { find } from '../manage.js';
import { ownTurn } from '../own-turn.js';
import { jobOf, type Row } from '../rows.js';
import type { Runtime } from '../runtime.js';
import { isOutage, promptly } from './deadline.js';
import { inContextOf, writeClosingLine, type Outcome } from './job-log.js';
import { endingAfterFailure, settle } from './settle.js';

const channel = tracingChannel<unknown, object>('koa-lantern:job');

const REASONS = {
  timeout: ['LANTERN_JOB_TIMEOUT', 'The job has reached its time limit.'],
  withdrawn: ['LANTERN_JOB_CANCELLED', 'The job was cancelled, or is no longer ours.'],
  shutdown: ['LANTERN_JOB_INTERRUPTED', 'The worker is shutting down.'],
} as const;

/** One attempt at one job that this process has claimed. */
export class Run {
  /** The database was away when the run ended, so the job is still marked as running. */
  isUnsettled = false;
  /** The worker's own statements failed during the run, so a lost connection is not the job's fault. */
  hasSeenOutage = false;
  readonly #controller = new AbortController();
  #stoppedBy: keyof typeof REASONS | undefined;
  /** The handler's. Its abort listeners would else run in the context of whoever aborts. */
  #asyncScope: AsyncResource | undefined;
  /** `sealed`: it has marked its job as completed, and nobody can take the job away any more. */
  #stage: 'working' | 'sealed' | 'committed' = 'working';
  #stopWaiting = (): void => {};

  constructor(
    private readonly runtime: Runtime,
    readonly row: Row,
  ) {}

  abort(why: keyof typeof REASONS): void {
    if (why === 'withdrawn' && this.#stage !== 'working') return;
    this.#stoppedBy ??= why;
    const [code, message] = REASONS[this.#stoppedBy];
    const abort = (): void => this.#controller.abort(lanternError(code, message));
    if (this.#asyncScope === undefined) abort();
    else this.#asyncScope.runInAsyncScope(abort);
    if (this.#stage === 'committed') this.#stopWaiting();
  }

  /** Never rejects. */
  start(): Promise<void> {
    const { id, handler, attempts: attempt, origin } = this.row;
    const message = {
      id,
      handler,
      attempt,
      origin: origin.span,
      redactor: this.runtime.writer.redactor,
    };
    return inContextOf(this.row, () => traceOn(channel, message, () => this.#run())).catch(
      () => {},
    );
  }

  /** Rejects with the run's failure, for the channel's subscribers. */
  async #run(): Promise<void> {
    const startedAt = performance.now();
    const definition = this.runtime.definitions.get(this.row.handler)!;
    const timer = setTimeout(() => this.abort('timeout'), definition.timeoutMs);
    // For the commit, which no signal ends.
    statementLimit.set(currentFrame()!, definition.timeoutMs);
    let failure: { err: Error; isFinal: boolean } | undefined;
    try {
      const { signal } = this.#controller;
      const work = (scope: AwilixContainer): Promise<unknown> => this.#work(scope, definition);
      const result = await new Promise((resolve, reject) => {
        // After the commit, a hook or a disposer that hangs must not keep the place for ever.
        this.#stopWaiting = () => resolve(undefined);
        runInUnitOfWork(this.runtime.container, work, { signal }).then(resolve, reject);
      });
      // A failed result is the handler's verdict. Only a throw may be a passing fault.
      if (isResult(result) && !result.ok) failure = { err: asError(result.error), isFinal: true };
    } catch (thrown) {
      failure = { err: asError(thrown), isFinal: false };
    }
    clearTimeout(timer);
    const outcome = failure
      ? await promptly(this.runtime, () => this.#record(failure.err, failure.isFinal))
      : 'completed';
    const err =
      outcome === 'retrying' || outcome === 'failed' || !this.#stoppedBy ? failure?.err : undefined;
    writeClosingLine(this.runtime, outcome, {
      durationMs: Math.round(performance.now() - startedAt),
      err,
    });
    if (err !== undefined) throw err;
  }

  async #work(scope: AwilixContainer, { handler }: Definition): Promise<unknown> {
    const job = jobOf(this.row);
    // What is masked here is then masked wherever the run repeats it.
    this.runtime.writer.redactor.value(job.payload);
    this.#asyncScope = new AsyncResource('koa-lantern:job');
    onUnitSettled((committed) => {
      if (!committed) return;
      this.#stage = 'committed';
      if (this.#stoppedBy !== undefined) this.#stopWaiting();
    });
    const handle: unknown = scope.build(handler as () => unknown);
    if (typeof handle !== 'function') {
      // It is a mistake to be fixed, but what it has begun must not end the process.
      Promise.resolve(handle).catch(() => {});
      throw lanternError(
        'LANTERN_INVALID_HANDLER',
        `The handler "${job.handler}" must give a function, as in ({ mailer }) => (payload) => ….`,
      );
    }
    const run: JobRun = { job, attempt: job.attempts, signal: this.#controller.signal };
    const turn = { row: this.row, endedItself: false };
    const result: unknown = await ownTurn.run(turn, (): unknown => handle(job.payload, run));
    if (isResult(result) && !result.ok) return result;
    const isOurs = await promptly(this.runtime, () => settle(this.runtime, this.row, 'completed'));
    if (isOurs || turn.endedItself) {
      this.#stage = 'sealed';
      return undefined;
    }
    this.abort('withdrawn');
    throw this.#controller.signal.reason;
  }

  async #record(error: Error, isFinal: boolean): Promise<Outcome> {
    const { runtime, row } = this;
    const isInterrupted =
      this.#stoppedBy === undefined
        ? this.hasSeenOutage && !isFinal && isOutage(error)
        : this.#stoppedBy !== 'timeout';
    const ending = isInterrupted
      ? 'interrupted'
      : isFinal
        ? 'failed'
        : endingAfterFailure(runtime, row);
    try {
      if (await runUnit(() => settle(runtime, row, ending, isInterrupted ? undefined : error)))
        return ending;
      return (await find(runtime, row.id))?.status === 'cancelled' ? 'cancelled' : 'superseded';
    } catch (err) {
      // After any other failure, the job's lease runs out, and some worker takes it up.
      this.isUnsettled = isOutage(err);
      runtime.writer.write('warn', { err }, 'job outcome could not be stored');
      return 'interrupted';
    }
  }
}
