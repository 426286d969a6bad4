import { asError } from '@koa-lantern/shared';
import type { Pass } from './pass.js';
import type { Step } from './plan.js';
import { Run, type Pending } from './run.js';

/** Runs the enrichers. As long as each ends at once, this is a plain loop. */
export function runPipeline(pass: Pass): Pending {
  for (const step of pass.pipeline.steps) {
    if (!pass.exchange.claim(step.claim)) continue;
    const run = new Run(step, pass);
    const pending = run.start();
    if (pending !== undefined) return runRest(pass, run, pending);
  }
  return undefined;
}

/** Takes over at the first enricher that has to be waited for. */
function runRest(pass: Pass, first: Run, firstPending: Promise<void>): Promise<void> {
  const { steps, concurrency } = pass.pipeline;
  const waiting = new Set(steps.slice(first.step.index + 1));
  const unfinished = new Set([...waiting].map(({ name }) => name));
  const running = new Set<Run>();
  if (concurrency > 1) pass.writers = new Map();

  return new Promise((resolve, reject) => {
    function stop(thrown: unknown): void {
      const error = asError(thrown);
      waiting.clear();
      reject(error);
      for (const run of running) run.cancel(error);
    }

    function watch(run: Run, pending: Promise<void>): void {
      running.add(run);
      unfinished.add(run.step.name);
      pending.then(() => {
        running.delete(run);
        unfinished.delete(run.step.name);
        advance();
      }, stop);
    }

    function begin(step: Step): void {
      waiting.delete(step);
      unfinished.delete(step.name);
      if (!pass.exchange.claim(step.claim)) return;
      const run = new Run(step, pass);
      const pending = run.start();
      if (pending !== undefined) watch(run, pending);
    }

    function advance(): void {
      try {
        // A step stands after those it needs, so one sweep finds all that can start.
        for (const step of waiting) {
          if (running.size >= concurrency) return;
          if (!step.needs.some((need) => unfinished.has(need))) begin(step);
        }
        if (running.size === 0) resolve();
      } catch (thrown) {
        stop(thrown);
      }
    }

    watch(first, firstPending);
    advance();
  });
}
