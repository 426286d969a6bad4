// The commands' analyses, over the selected rows.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createErrorGroups } from '../../analysis/errors.js';
import { createFieldSurvey } from '../../analysis/fields.js';
import type { Entry, Exchange } from '../../entry.js';
import { createRoutes } from '../stats/routes.js';
import { createTally } from '../stats/tally.js';
import type { Answers } from './answers.js';
import type { Store } from './store.js';

const MOST_BUCKETS = 60;
const STEPS_MS = [
  10, 100, 250, 1e3, 2e3, 5e3, 1e4, 3e4, 6e4, 12e4, 3e5, 6e5, 18e5, 36e5, 108e5, 216e5, 864e5,
];
const MAX_SURVEYED = 20_000;
const ROWS_PER_TURN = 2000;

function eachRequest(
  { rows }: Store,
  selected: Uint32Array,
  visit: (entry: Entry, exchange: Exchange) => void,
): void {
  for (const row of selected) {
    const entry = rows.outline(row);
    if (entry.exchange?.direction === 'inbound') visit(entry, entry.exchange);
  }
}

export function chartOf(store: Store, selected: Uint32Array): Answers['chart'] {
  let [first, last] = [Infinity, -Infinity];
  eachRequest(store, selected, ({ time = NaN }) => {
    if (time < first) first = time;
    if (time > last) last = time;
  });
  if (first > last) return null;
  const least = (last - first) / (MOST_BUCKETS - 1);
  const stepMs = STEPS_MS.find((step) => step >= least) ?? Math.ceil(least / 864e5) * 864e5;
  const start = Math.floor(first / stepMs) * stepMs;
  const tallies = Array.from({ length: Math.floor((last - start) / stepMs) + 1 }, createTally);
  eachRequest(store, selected, (entry, exchange) =>
    tallies[Math.floor((entry.time! - start) / stepMs)]?.add(entry, exchange),
  );
  const figures = tallies.map((tally) => tally.figures());
  return {
    stepMs,
    times: figures.map((_, at) => start + at * stepMs),
    requests: figures.map(({ count }) => count),
    errors: figures.map(({ errors }) => errors),
    p50: figures.map(({ p50Ms }) => p50Ms),
    p95: figures.map(({ p95Ms }) => p95Ms),
  };
}

export function routesOf(store: Store, selected: Uint32Array): Answers['routes'] {
  const routes = createRoutes();
  eachRequest(store, selected, routes.add);
  return routes.report();
}

export async function errorsOf(
  store: Store,
  selected: Uint32Array,
  since: number | undefined,
): Promise<Answers['errors']> {
  const groups = createErrorGroups({ since });
  const isSelected = new Uint8Array(store.rows.length);
  for (const row of selected) isSelected[row] = 1;
  for (let at = 0, end = store.troubled.length; at < end; at++) {
    const line = store.troubled.get(at);
    if (isSelected[store.rowOfLine.get(line)]) groups.add(store.entryAt(line));
    if (at % ROWS_PER_TURN === 0) await nextTurn();
  }
  return groups.report();
}

export async function fieldsOf(store: Store, selected: Uint32Array): Promise<Answers['fields']> {
  const survey = createFieldSurvey();
  for (const [at, row] of store.newestOf(selected, MAX_SURVEYED).reverse().entries()) {
    survey.add(store.entryAt(store.rows.heads.get(row)));
    if (at % ROWS_PER_TURN === 0) await nextTurn();
  }
  return {
    ...survey.report(),
    surveyed: selected.length > MAX_SURVEYED ? MAX_SURVEYED : undefined,
  };
}
