const MAX_SLOTS = 240;
const BARS = 12;

/** Counts by time, in bounded memory: the slots double in width as the times spread. */
export interface Trend {
  width: number;
  slots: Map<number, number>;
  first: number;
  last: number;
}

export function createTrend(): Trend {
  return { width: 1, slots: new Map(), first: Infinity, last: -Infinity };
}

export function addTime(trend: Trend, time: number): void {
  trend.first = Math.min(trend.first, time);
  trend.last = Math.max(trend.last, time);
  while ((trend.last - trend.first) / trend.width > MAX_SLOTS) {
    const narrow = trend.slots;
    trend.width *= 2;
    trend.slots = new Map();
    for (const [slot, count] of narrow) raise(trend.slots, Math.floor(slot / 2), count);
  }
  raise(trend.slots, Math.floor(time / trend.width), 1);
}

/** The counts in equal parts of a span that holds all of the trend's times. */
export function barsOf({ width, slots, first }: Trend, from: number, to: number): number[] {
  const bars = new Array<number>(BARS).fill(0);
  for (const [slot, count] of slots) {
    const share = to > from ? (Math.max(slot * width, first) - from) / (to - from) : 1;
    bars[Math.min(Math.floor(share * BARS), BARS - 1)]! += count;
  }
  return bars;
}

function raise(slots: Map<number, number>, slot: number, count: number): void {
  slots.set(slot, (slots.get(slot) ?? 0) + count);
}
