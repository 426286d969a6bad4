import { asError } from '@koa-lantern/shared';

/** A step of `shutdown` that failed, or ran out of time. */
export interface UnfinishedStep {
  step: 'server' | 'tasks' | 'jobs' | 'container' | 'database' | 'log' | 'telemetry';
  /** What was left, in words. */
  reason: string;
  /** What the step threw. */
  error?: Error;
}

export interface Step {
  readonly name: UnfinishedStep['step'];
  /** Gives what was left undone, if anything. It should give up waiting after `patienceMs`. */
  run(patienceMs: number): Promise<string | void>;
}

/** Steps that run side by side. */
export interface Stage {
  readonly steps: readonly Step[];
  /** The part of the whole time that earlier stages must leave to it. */
  readonly share: number;
}

/** A step that gives up needs a moment more: to cut connections, or to hand jobs back. */
const WIND_UP = { share: 0.2, mostMs: 2000 };

/** Runs the stages in order, each until only the shares of the later ones are left. */
export async function runStages(
  stages: readonly Stage[],
  timeoutMs: number,
  report: (unfinished: UnfinishedStep) => void,
): Promise<void> {
  const deadline = performance.now() + timeoutMs;
  const inUse = stages.filter(({ steps }) => steps.length > 0);
  for (const [index, { steps, share }] of inUse.entries()) {
    const kept = inUse.slice(index + 1).reduce((sum, later) => sum + later.share, 0);
    // It has its own share even if something has blocked the event loop past the deadline.
    const limitMs = Math.max(deadline - kept * timeoutMs - performance.now(), share * timeoutMs);
    await Promise.all(
      steps.map(async (step) => {
        const left = await attempt(step, Math.ceil(limitMs));
        if (left !== undefined) report({ step: step.name, ...left });
      }),
    );
  }
}

async function attempt(
  step: Step,
  limitMs: number,
): Promise<Omit<UnfinishedStep, 'step'> | undefined> {
  const patienceMs = Math.floor(limitMs - Math.min(limitMs * WIND_UP.share, WIND_UP.mostMs));
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<string>((resolve) => {
    timer = setTimeout(resolve, limitMs, `not done after ${limitMs} ms`);
  });
  try {
    const reason = await Promise.race([step.run(patienceMs), late]);
    return reason ? { reason } : undefined;
  } catch (thrown) {
    return { reason: 'failed', error: asError(thrown) };
  } finally {
    clearTimeout(timer);
  }
}
