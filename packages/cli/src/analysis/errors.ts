import type { Entry } from '../entry.js';
import { createDistinctFailures } from './distinct-failures.js';
import type { Failure, FailureKind } from './failure.js';
import { addTime, barsOf, createTrend, type Trend } from './trend.js';

/** For 4xx, and again for the rest, so that what clients send cannot crowd out the app's faults. */
const MAX_GROUPS = 1000;
const UUID = /\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b/gi;
const EMAIL = /[\w.%+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,8}/g;
const WORD = /[\w-]+/g;
const NUMBER = /\d+(?:[.,:]\d+)*/g;

export interface ErrorGroup {
  service: string | null;
  method: string | null;
  /** Also the URL of a call, `job NAME`, `task NAME`, `(app)`, or `(other)` past the limit. */
  route: string;
  /** Only if the lines name one. */
  operation?: string;
  kind: FailureKind;
  type: string;
  /** As logged if all of the group agree, else with `<n>` and `<id>`. May be empty. */
  message: string;
  /** Like `requestId`, of the latest failure. */
  status: number | null;
  count: number;
  firstSeen: number | null;
  lastSeen: number | null;
  /** Counts in equal parts of the report's span. */
  trend: number[];
  requestId: string | null;
  isNew: boolean;
}

export interface ErrorReport {
  /** The most frequent first. */
  groups: ErrorGroup[];
  /** The span of the trends: the first and the last failure. */
  from: number | null;
  to: number | null;
  /** How many failures came past the limit of groups, and stand in `(other)`. */
  ungrouped: number;
}

interface Tally {
  latest: Failure;
  message: string;
  count: number;
  trend: Trend;
}

interface Tallies {
  refusals: Map<string, Tally>;
  faults: Map<string, Tally>;
  other?: Tally;
}

/** `report` may be called at any time, and again after more lines. */
export function createErrorGroups({ since = Infinity }: { since?: number } = {}): {
  add(entry: Entry): void;
  report(): ErrorReport;
} {
  const tallies: Tallies = { refusals: new Map(), faults: new Map() };
  const failures = createDistinctFailures((failure) => count(tallies, failure));

  function report(): ErrorReport {
    const held = failures.held();
    const now = held.length > 0 ? structuredClone(tallies) : tallies;
    for (const failure of held) count(now, failure);
    const all = [...now.faults.values(), ...now.refusals.values()];
    if (now.other) all.push(now.other);
    const from = Math.min(...all.map(({ trend }) => trend.first));
    const to = Math.max(...all.map(({ trend }) => trend.last));
    const groups = all.map((tally): ErrorGroup => {
      const { service, method, route, operation, kind, type, status, requestId } = tally.latest;
      const { message, count, trend } = tally;
      const firstSeen = finite(trend.first);
      return {
        ...{ service, method, route, operation, kind, type, message, status, count, firstSeen },
        lastSeen: finite(trend.last),
        trend: barsOf(trend, from, to),
        requestId,
        isNew: tally !== now.other && firstSeen !== null && firstSeen >= since,
      };
    });
    groups.sort((a, b) => b.count - a.count || (b.lastSeen ?? 0) - (a.lastSeen ?? 0));
    return { groups, from: finite(from), to: finite(to), ungrouped: now.other?.count ?? 0 };
  }

  return { add: failures.add, report };
}

function count(tallies: Tallies, failure: Failure): void {
  const { service, method, route, operation, kind, type, status } = failure;
  // `line1` and `line2` are two fields.
  const pattern = kind === 'validation' ? failure.message : patternOf(failure.message);
  // Ids of one kind may or may not have a letter.
  const shape = pattern.replaceAll('<id>', '<n>');
  const key = JSON.stringify([service, method, route, operation, kind === 'call', type, shape]);
  const pool = status !== null && status >= 400 && status < 500 ? tallies.refusals : tallies.faults;
  let tally = tallies.faults.get(key) ?? tallies.refusals.get(key);
  if (tally) {
    if (tally.message !== failure.message) tally.message = pattern;
  } else if (pool.size < MAX_GROUPS) {
    pool.set(key, (tally = createTally(failure)));
  } else {
    const name = { service: null, method: null, route: '(other)', operation: undefined };
    failure = { ...failure, ...name, kind: 'line', status: null, type: 'Other', message: '' };
    tally = tallies.other ??= createTally(failure);
  }
  tally.count++;
  const isLatest = (failure.time ?? Infinity) >= (tally.latest.time ?? 0);
  if (tally.latest.requestId === null || (isLatest && failure.requestId !== null)) {
    tally.latest = failure;
  }
  if (failure.time !== undefined) addTime(tally.trend, failure.time);
}

function createTally(latest: Failure): Tally {
  return { latest, message: latest.message, count: 0, trend: createTrend() };
}

/** The message with its numbers and ids set aside. */
function patternOf(message: string): string {
  return message
    .replace(UUID, '<id>')
    .replace(EMAIL, '<id>')
    .replace(WORD, (word) => (isId(word) ? '<id>' : word))
    .replace(NUMBER, '<n>');
}

/** Not a number with its unit, such as `30000ms`. */
function isId(word: string): boolean {
  return /\d/.test(word)
    ? !/^[\d-]+(?:ms|[smh]|[kmg]i?b)?$/i.test(word)
    : /^[a-f]{8,}$/i.test(word);
}

function finite(time: number): number | null {
  return Number.isFinite(time) ? time : null;
}
