import { serverError, timedOut } from '@koa-lantern/result';
import type { RuleEnvironment } from '@koa-lantern/rules';
import type { Surroundings } from './surroundings.js';

export interface AsyncCheck<Outcome = unknown> {
  /** The rule, for errors. */
  name: string;
  run(environment: RuleEnvironment): Outcome | PromiseLike<Outcome>;
  conclude(outcome: Outcome): void;
}

/** Runs all, and then concludes them in order. The first fault, or the time limit, aborts all others. */
export async function runAsyncChecks(
  checks: readonly AsyncCheck[],
  surroundings: Surroundings,
): Promise<void> {
  const { maxConcurrency, timeoutMs } = surroundings.settings;
  const controller = new AbortController();
  const environment = surroundings.environmentWith(controller.signal);
  const outcomes: unknown[] = [];
  const running = new Set<AsyncCheck>();
  let next = 0;

  async function work(): Promise<void> {
    while (next < checks.length && !controller.signal.aborted) {
      const index = next++;
      const check = checks[index]!;
      running.add(check);
      try {
        outcomes[index] = await check.run(environment);
      } catch (cause) {
        throw checkFailed(check.name, cause);
      }
      running.delete(check);
    }
  }

  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => {
      const names = [...new Set([...running].map(({ name }) => name))].join(', ');
      reject(timedOut(`Validation took over ${timeoutMs} ms, waiting for ${names}.`));
    }, timeoutMs);
  });
  try {
    const workers = Array.from({ length: Math.min(maxConcurrency, checks.length) }, work);
    await Promise.race([Promise.all(workers), deadline]);
    checks.forEach((check, index) => check.conclude(outcomes[index]));
  } catch (error) {
    controller.abort(error);
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** For a promise that is under way already. It may fail before it is awaited. */
export function started<Outcome>(outcome: PromiseLike<Outcome>): () => Promise<Outcome> {
  const promise = Promise.resolve(outcome);
  promise.catch(() => {});
  return () => promise;
}

/** A provider's own error may have a status such as 404, which must not become the reply's. */
export function checkFailed(name: string, cause: unknown): Error {
  return serverError(`The validation rule "${name}" failed to run.`, { cause });
}
