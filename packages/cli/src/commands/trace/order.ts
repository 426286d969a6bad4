import { asFields } from '../../entry.js';
import type { Step } from './step.js';

/** The longest that a call's line waits for a body, and a moment to write it. */
const MAX_LINE_DELAY_MS = 1050;

/**
 * A request cannot begin before the call that made it. If it seems to, a call whose line may have
 * waited for a body, and does not say so, moves back. The rest is a difference between two clocks.
 */
export function putCalleesAfterCalls(top: Step): void {
  const pending = [{ step: top, shift: 0 }];
  for (const { step, shift: inherited } of pending) {
    const call = step.kind === 'request' && step.parent?.kind === 'call' ? step.parent : undefined;
    let shift = inherited;
    if (call && step.start + shift < call.start) {
      move(call, -Math.min(call.start - step.start - shift, roomBefore(call)));
      shift = call.start - step.start;
    }
    move(step, shift);
    for (const child of step.children) pending.push({ step: child, shift });
  }
}

function roomBefore({ start, parent, first }: Step): number {
  const { req, res, lineDelayMs } = first.fields;
  const hasBody = [req, res]
    .map(asFields)
    .some((each) => (each?.body ?? each?.bodyOmitted) !== undefined);
  if (!hasBody || lineDelayMs !== undefined) return 0;
  return Math.max(Math.min(start - (parent?.start ?? -Infinity), MAX_LINE_DELAY_MS), 0);
}

function move(step: Step, ms: number): void {
  step.start += ms;
  step.end += ms;
}
