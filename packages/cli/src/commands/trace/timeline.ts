import type { Step } from './step.js';

const SHORTEST_PAUSE_MS = 1000;
/** The width of a shortened pause, as a share of the busy time. */
const PAUSE_SHARE = 0.08;

export interface Timeline {
  start: number;
  end: number;
  /** Waits with nothing in them, which are drawn short. */
  pauses: { start: number; end: number }[];
  /** From 0 to 1. */
  place(time: number): number;
}

/** To scale, a job that runs an hour later would leave its request no width. */
export function createTimeline(steps: readonly Step[]): Timeline {
  const spans = steps.filter(({ kind }) => kind !== 'job').sort((a, b) => a.start - b.start);
  const start = spans[0]!.start;
  const gaps: Timeline['pauses'] = [];
  let end = start;
  let busy = 0;
  for (const span of spans) {
    if (span.start > end) gaps.push({ start: end, end: span.start });
    busy += Math.max(0, span.end - Math.max(span.start, end));
    end = Math.max(end, span.end);
  }
  const pauses = gaps.filter((gap) => gap.end - gap.start > Math.max(busy, SHORTEST_PAUSE_MS));
  const kept = Math.max(busy * PAUSE_SHARE, 1);

  function drawn(time: number): number {
    let length = time - start;
    for (const pause of pauses) {
      if (time <= pause.start) break;
      const passed = Math.min(time, pause.end) - pause.start;
      length -= passed * (1 - kept / (pause.end - pause.start));
    }
    return length;
  }

  const total = drawn(end) || 1;
  return { start, end, pauses, place: (time) => Math.min(Math.max(drawn(time) / total, 0), 1) };
}
