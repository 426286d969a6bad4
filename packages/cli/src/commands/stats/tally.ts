import { asFields, type Entry, type Exchange } from '../../entry.js';

/** Each bucket of the histogram holds the times below its bound; a last one holds the rest. */
export const BOUNDS_MS = [5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000];
const MAX_MS = 1e9;
const MIN_SAMPLE_RATE = 1e-9;

export interface Figures {
  count: number;
  errors: number;
  errorRate: number;
  clientErrors: number;
  aborted: number;
  p50Ms: number | null;
  p95Ms: number | null;
  p99Ms: number | null;
  maxMs: number | null;
  histogram: { belowMs: number | null; count: number }[];
}

export interface Tally {
  add(entry: Entry, exchange: Exchange): void;
  figures(): Figures;
}

export function createTally(): Tally {
  // By time, rounded to three digits, so that there are at most 900 for each power of ten.
  const times = new Map<number, number>();
  const buckets = [...BOUNDS_MS, null].map((belowMs) => ({ belowMs, count: 0 }));
  let [count, errors, clientErrors, aborted, max] = [0, 0, 0, 0, 0];

  /** The nearest rank: the least time that this share of the requests did not exceed. */
  function percentile(sorted: [number, number][], share: number): number | null {
    // The sums of weights are not exact.
    let left = count * share * (1 - 1e-12);
    const found = sorted.find(([, weight]) => (left -= weight) <= 0);
    return found ? Math.min(found[0], max) : null;
  }

  return {
    add({ fields: { sampleRate, res }, level }, exchange) {
      const { status = 0, responseTime } = exchange;
      const isSampled =
        typeof sampleRate === 'number' && sampleRate >= MIN_SAMPLE_RATE && sampleRate < 1;
      const weight = isSampled ? 1 / sampleRate : 1;
      count += weight;
      // A reply that an error broke off, or a call that got none, has no 5xx to show for it.
      if (status >= 500 || (level >= 50 && (status === 0 || exchange.aborted))) errors += weight;
      else if (status >= 400) clientErrors += weight;
      else if (exchange.operation !== undefined && asFields(res)?.problem !== undefined)
        errors += weight;
      if (exchange.aborted) aborted += weight;
      max = Math.max(max, responseTime);
      const time = rounded(responseTime);
      times.set(time, (times.get(time) ?? 0) + weight);
      const bucket = buckets.find(({ belowMs }) => belowMs === null || responseTime < belowMs);
      if (bucket) bucket.count += weight;
    },
    figures() {
      const sorted = [...times].sort(([a], [b]) => a - b);
      return {
        count: Math.round(count),
        errors: Math.round(errors),
        errorRate: count > 0 ? errors / count : 0,
        clientErrors: Math.round(clientErrors),
        aborted: Math.round(aborted),
        p50Ms: percentile(sorted, 0.5),
        p95Ms: percentile(sorted, 0.95),
        p99Ms: percentile(sorted, 0.99),
        maxMs: count > 0 ? max : null,
        histogram: buckets.map((bucket) => ({ ...bucket, count: Math.round(bucket.count) })),
      };
    },
  };
}

function rounded(ms: number): number {
  if (ms < 1000 && Number.isInteger(ms)) return ms;
  return Number(ms < 1 ? ms.toFixed(2) : Math.min(ms, MAX_MS).toPrecision(3));
}
