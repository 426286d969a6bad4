import type { Entry } from '../../entry.js';

/** One row of the waterfall. */
export interface Step {
  kind: 'request' | 'call' | 'job' | 'attempt' | 'task' | 'line';
  service: string;
  start: number;
  end: number;
  /** The line that this step stands for, or that closes it. A request that crashed has none. */
  entry: Entry | undefined;
  /** Its first line, which has its ids. */
  first: Entry;
  parent: Step | undefined;
  children: Step[];
}

export function adopt(parent: Step, child: Step): void {
  child.parent = parent;
  parent.children.push(child);
}

export function isWithin(step: Step | undefined, ancestor: Step): boolean {
  while (step !== undefined && step !== ancestor) step = step.parent;
  return step === ancestor;
}

/** Milliseconds from a step to a moment; 0 while it runs. */
export function distance({ start, end }: Step, time: number): number {
  return Math.max(start - time, time - end, 0);
}

/** The first of those that cost least. */
export function cheapest(steps: readonly Step[], cost: (step: Step) => number): Step | undefined {
  let best: Step | undefined;
  let least = Infinity;
  for (const step of steps) {
    const price = cost(step);
    if (price < least) [best, least] = [step, price];
  }
  return best;
}
