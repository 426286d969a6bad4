import { asError, isThenable } from '@koa-lantern/shared';
import { Attempt } from './attempt.js';
import { runChannel, type EnricherOutcome, type EnricherRun } from './channel.js';
import { criticalError, explained, isAnswer, timeoutError } from './failure.js';
import type { Pass } from './pass.js';
import type { Step } from './plan.js';

/** `undefined` when the work has already ended. */
export type Pending = Promise<void> | undefined;

const SKIPPED = Symbol('skipped');

/** One enricher on one request, through all its attempts. */
export class Run {
  readonly #pass: Pass;
  /** Absent when nobody will read the duration. */
  readonly #startedAt: number | undefined;
  #attempt: Attempt;
  #timeouts = 0;
  #timer: NodeJS.Timeout | undefined;
  #ended = false;

  constructor(
    readonly step: Step,
    pass: Pass,
  ) {
    this.#pass = pass;
    this.#attempt = new Attempt(pass, 1);
    if (pass.pipeline.debug || runChannel.hasSubscribers) this.#startedAt = performance.now();
  }

  /** Makes the current attempt. Only a critical failure throws or rejects. */
  start(): Pending {
    try {
      const result = this.#call(this.#attempt);
      if (isThenable(result)) return this.#await(result);
      this.#accept(result);
      return undefined;
    } catch (thrown) {
      return this.#retryOrFail(asError(thrown));
    }
  }

  /** Aborts the signal and drops whatever the enricher still gives. */
  cancel(reason: Error): void {
    if (this.#ended) return;
    clearTimeout(this.#timer);
    this.#end('cancelled');
    this.#attempt.abort(reason);
  }

  #call(attempt: Attempt): unknown {
    const { when, enrich } = this.step;
    const { ctx } = this.#pass;
    const wanted = when === undefined || when(ctx);
    if (!isThenable(wanted)) return wanted ? enrich(ctx, attempt) : SKIPPED;
    return Promise.resolve(wanted).then<unknown>((yes) =>
      yes && !attempt.aborted ? enrich(ctx, attempt) : SKIPPED,
    );
  }

  async #await(result: PromiseLike<unknown>): Promise<void> {
    try {
      const output = await this.#inTime(result);
      if (!this.#ended) this.#accept(output);
    } catch (thrown) {
      if (!this.#ended) await this.#retryOrFail(asError(thrown));
    }
  }

  #inTime(result: PromiseLike<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      // Held locally as well: when a late result comes, `#timer` belongs to the next attempt.
      const timer = (this.#timer = setTimeout(() => {
        const error = timeoutError(this.step);
        this.#timeouts++;
        reject(error);
        this.#attempt.abort(error);
      }, this.step.timeoutMs));
      Promise.resolve(result).then(
        (output) => {
          clearTimeout(timer);
          resolve(output);
        },
        (thrown: unknown) => {
          clearTimeout(timer);
          reject(thrown);
        },
      );
    });
  }

  #accept(output: unknown): void {
    if (output === SKIPPED) return this.#end('skipped');
    this.#pass.write(this.step, output);
    this.#end('ok');
  }

  #retryOrFail(error: Error): Pending {
    const refused = isAnswer(error) && error.status < 500;
    if (this.#attempt.attempt < this.step.maxAttempts && !refused && !this.#pass.exchange.closed) {
      return this.#retry(error);
    }
    this.#fail(error);
    return undefined;
  }

  async #retry(error: Error): Promise<void> {
    const { name, retryDelayMs, maxRetryDelayMs } = this.step;
    const { attempt } = this.#attempt;
    const pass = this.#pass;
    const delayMs = Math.min(retryDelayMs * 2 ** (attempt - 1), maxRetryDelayMs);
    if (pass.pipeline.debug) {
      pass.log('debug', { enricher: name, attempt, delayMs }, 'enricher will retry');
    }
    await new Promise((resolve) => (this.#timer = setTimeout(resolve, delayMs)));
    if (this.#ended) return;
    if (pass.exchange.closed) return this.#fail(error);
    this.#attempt = new Attempt(pass, attempt + 1);
    await this.start();
  }

  #fail(thrown: Error): void {
    const { step } = this;
    const pass = this.#pass;
    const error = explained(step, thrown, pass.ctx);
    const timedOut = this.#attempt.aborted;
    const outcome = timedOut ? 'timeout' : 'failed';
    this.#end(outcome);
    const fields = { enricher: step.name, outcome, attempts: this.#attempt.attempt };
    if (!step.critical) return pass.log('warn', { ...fields, err: error }, 'enricher failed');

    const failure = criticalError(step, error, timedOut);
    // The request's logger and app.on('error') get the error by its being thrown.
    const line = pass.pipeline.logger === undefined ? fields : { ...fields, err: failure };
    pass.log(failure.status < 500 ? 'warn' : 'error', line, 'critical enricher failed');
    throw failure;
  }

  #end(outcome: EnricherOutcome): void {
    this.#ended = true;
    if (this.#startedAt === undefined) return;
    const run: EnricherRun = {
      name: this.step.name,
      outcome,
      durationMs: performance.now() - this.#startedAt,
      attempts: this.#attempt.attempt,
      timeouts: this.#timeouts,
    };
    runChannel.publish(run);
    if (!this.#pass.pipeline.debug) return;
    const { name, ...figures } = run;
    this.#pass.log('debug', { enricher: name, ...figures }, 'enricher ended');
  }
}
