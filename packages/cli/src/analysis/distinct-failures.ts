import { routeNameOf, serviceNameOf } from '../commands/stats/routes.js';
import { asText, type Entry } from '../entry.js';
import { createMemory } from '../filter/memory.js';
import { failuresOf, type Failure } from './failure.js';

const MAX_HELD = 5000;
const MAX_HELD_FOR_ONE = 20;
const MAX_KEY_LENGTH = 512;

export interface DistinctFailures {
  add(entry: Entry): void;
  /** Those that still wait for the line that ends their request or job. */
  held(): Failure[];
}

/**
 * Passes each failure on once. An error is often logged where it happens, and again on the line
 * that ends its request or job. So an earlier line waits for that one, which also knows the route.
 */
export function createDistinctFailures(onFailure: (failure: Failure) => void): DistinctFailures {
  const open = new Map<string, Failure[]>();
  /** For a line that comes after the exchange line, as that of an `error` listener may. */
  const ended = createMemory<Failure>(MAX_HELD);
  let heldCount = 0;

  function take(key: string): Failure[] {
    const held = open.get(key) ?? [];
    open.delete(key);
    heldCount -= held.length;
    return held;
  }

  function hold(key: string, failure: Failure): void {
    const held = open.get(key) ?? [];
    const isLine = failure.kind === 'line';
    const end = ended.get(key);
    if (isLine && end && isSameError(end, failure)) return;
    // Two calls that fail alike are two failures, but a line about a call is not a third.
    if (isLine && held.some((each) => each.kind === 'call' && isSameError(each, failure))) return;
    if (held.length >= MAX_HELD_FOR_ONE) return onFailure(failure);
    open.set(key, [...held, failure]);
    if (++heldCount <= MAX_HELD) return;
    for (const oldest of open.keys()) {
      take(oldest).forEach(onFailure);
      if (heldCount <= MAX_HELD * 0.9) break;
    }
  }

  function finish(key: string, entry: Entry, own: Failure[]): void {
    let held = take(key);
    const [end] = own;
    if (end) {
      if (end.errors.length > 0) ended.set(key, end);
      // A bare 5xx after a line of the app: that line says why.
      const isBare = end.kind === 'request' && end.errors.length === 0 && (end.status ?? 0) >= 500;
      const why = isBare ? held.findLast(({ kind }) => kind === 'line') : undefined;
      if (why) own = [{ ...end, type: why.type, message: why.message }];
      const call = held.findLast((each) => each.kind === 'call' && isSameError(each, end));
      held = held.filter((each) =>
        each.kind === 'call' ? each !== call : each !== why && !isSameError(each, end),
      );
    }
    const { exchange } = entry;
    for (const each of held) {
      const hasRoute = exchange && each.kind === 'line';
      onFailure(hasRoute ? { ...each, ...routeNameOf(entry, exchange) } : each);
    }
    own.forEach(onFailure);
  }

  return {
    add(entry) {
      const failures = failuresOf(entry);
      if (failures.length === 0 && open.size === 0) return;
      const key = keyOf(entry);
      const isEnd =
        entry.exchange?.direction === 'inbound' ||
        (entry.fields.jobHandler !== undefined && entry.fields.outcome !== undefined);
      if (key === undefined) failures.forEach(onFailure);
      else if (isEnd) finish(key, entry, failures);
      else for (const failure of failures) hold(key, failure);
    },
    held: () => [...open.values()].flat(),
  };
}

function isSameError(one: Failure, other: Failure): boolean {
  const says = (a: Failure, b: Failure): boolean => a.errors.includes(b.errors[0] ?? b.message);
  return says(one, other) || says(other, one);
}

/** One request in one process, or one run of a job or task. */
function keyOf(entry: Entry): string | undefined {
  const { pid, hostname, jobHandler, attempt, task } = entry.fields;
  const isJob = jobHandler !== undefined;
  const id = isJob ? entry.jobId : entry.requestId;
  if (id === undefined) return undefined;
  const parts = [serviceNameOf(entry), pid, hostname, id, isJob ? attempt : task];
  const key = JSON.stringify(parts.map(asText));
  return key.length > MAX_KEY_LENGTH ? undefined : key;
}
