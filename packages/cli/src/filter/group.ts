import { asText, type Entry } from '../entry.js';
import type { Filter } from './filter.js';
import { createMemory } from './memory.js';

const MAX_HELD_LINES = 10_000;
const MAX_HELD_LENGTH = 16 * 1024 * 1024;
const MAX_REMEMBERED = 20_000;
const MAX_KEY_LENGTH = 512;
/** By the log's clock. A request that is not logged, or whose process died, has no exchange line. */
const MAX_WAIT_MS = 60_000;
const TICK_MS = 250;
const MAX_WAIT_TICKS = 4;

/** An exchange with the lines before it, or, with no `head`, lines that stand alone. */
export interface Group {
  head: Entry | undefined;
  lines: readonly Entry[];
}

export interface Grouper {
  push(entry: Entry): void;
  /** For a live log: from now on no line waits much longer than a second. */
  limitWait(): void;
  end(): void;
}

interface Open {
  lines: Entry[];
  /** Of `lines`. */
  length: number;
  /** The filter's tests that no line has met yet. */
  unmet: Filter['tests'];
}

/** Holds each request's lines until its exchange line, and passes on what the filter selects. */
export function createGrouper(filter: Filter, onGroup: (group: Group) => void): Grouper {
  // Both oldest first. A request that the filter has not selected yet stays open without waiting.
  const open = new Map<string, Open>();
  const waiting = new Map<string, { time: number | undefined; tick: number }>();
  // Jobs and tasks write after the exchange, and share its fate.
  const finished = createMemory<{ key: string; service?: string; isSelected: boolean }>(
    MAX_REMEMBERED,
  );
  let heldLines = 0;
  let heldLength = 0;
  let tick = 0;
  let timer: NodeJS.Timeout | undefined;

  function emit(head: Entry | undefined, all: readonly Entry[]): void {
    const lines = filter.level > 0 ? all.filter(({ level }) => level >= filter.level) : all;
    if (head || lines.length > 0) onGroup({ head, lines });
  }

  function take(key: string): Open | undefined {
    const request = open.get(key);
    if (!request) return undefined;
    open.delete(key);
    waiting.delete(key);
    heldLines -= request.lines.length;
    heldLength -= request.length;
    return request;
  }

  /** A selected request stays open, and empty, so that its next lines are selected too. */
  function release(key: string): void {
    const request = take(key);
    if (!request || request.unmet.length > 0 || request.lines.length === 0) return;
    emit(undefined, request.lines);
    if (filter.tests.length > 0) open.set(key, { lines: [], length: 0, unmet: [] });
  }

  function hold(key: string, entry: Entry, unmet: Filter['tests']): void {
    const request = open.get(key) ?? { lines: [], length: 0, unmet };
    open.set(key, request);
    request.lines.push(entry);
    request.length += entry.text.length;
    request.unmet = unmet;
    heldLines++;
    heldLength += entry.text.length;
    if (unmet.length === 0 && !waiting.has(key)) waiting.set(key, { time: entry.time, tick });
    if (!isFull()) return;
    // Down to a lower mark, so that the walk is not paid for on each line.
    for (const oldest of open.keys()) {
      release(oldest);
      if (!isFull(0.9)) break;
    }
  }

  function isFull(share = 1): boolean {
    const count = Math.max(heldLines, open.size);
    return count > MAX_HELD_LINES * share || heldLength > MAX_HELD_LENGTH * share;
  }

  function releaseOlderThan(now: number): void {
    for (const [key, { time = now }] of waiting) {
      if (Math.abs(now - time) <= MAX_WAIT_MS) return;
      release(key);
    }
  }

  /** Services in one process may share an id, as a proxy and its upstream do. */
  function takeOwn(key: string, head: Entry): Omit<Open, 'length'> | undefined {
    const request = take(key);
    const isOwn = (line: Entry): boolean => mayBeOneService(serviceOf(line), serviceOf(head));
    if (!request || request.lines.every(isOwn)) return request;
    for (const line of request.lines)
      if (!isOwn(line)) hold(key, line, unmetAfter(open.get(key), line));
    const lines = request.lines.filter(isOwn);
    return { lines, unmet: filter.tests.filter((test) => !lines.some(test)) };
  }

  function unmetAfter(request: Pick<Open, 'unmet'> | undefined, entry: Entry): Filter['tests'] {
    return (request?.unmet ?? filter.tests).filter((test) => !test(entry));
  }

  function finish(key: string | undefined, head: Entry): void {
    const request = key === undefined ? undefined : takeOwn(key, head);
    const isSelected = unmetAfter(request, head).length === 0;
    // Not the counter of plain pino-http, which starts again with each process.
    const id = asText(head.fields.requestId);
    if (key && id) finished.set(id, { key, service: serviceOf(head), isSelected });
    if (isSelected) emit(head, request?.lines ?? []);
  }

  function push(entry: Entry): void {
    if (entry.time !== undefined && waiting.size > 0) releaseOlderThan(entry.time);
    const key = keyOf(entry);
    if (entry.exchange?.direction === 'inbound') return finish(key, entry);
    const request = key === undefined ? undefined : open.get(key);
    const unmet = unmetAfter(request, entry);
    if (key === undefined) return unmet.length === 0 ? emit(undefined, [entry]) : undefined;

    const earlier = finished.get(entry.requestId ?? '');
    const isLate =
      (entry.fields.jobHandler !== undefined && (earlier !== undefined || !request)) ||
      (earlier?.key === key && mayBeOneService(earlier.service, serviceOf(entry)));
    // If it is not selected, a later line may yet select it, such as a job's failure.
    hold(key, entry, isLate && earlier?.isSelected ? [] : unmet);
    if (isLate && waiting.has(key)) release(key);
  }

  return {
    push,
    limitWait() {
      timer = setInterval(() => {
        // While the output is stuck, so is the input, and the exchange may be next in it.
        if (process.stdout.writableLength > 0) return;
        tick++;
        for (const [key, since] of waiting) if (tick - since.tick >= MAX_WAIT_TICKS) release(key);
      }, TICK_MS).unref();
    },
    end() {
      clearInterval(timer);
      for (const key of waiting.keys()) release(key);
    },
  };
}

/** Services may share a request's id, and the processes of plain pino-http count alike. */
export function keyOf({ requestId, container, fields }: Entry): string | undefined {
  if (requestId === undefined) return undefined;
  const key = `${asText(fields.pid)} ${asText(fields.hostname)} ${container} ${requestId}`;
  return key.length > MAX_KEY_LENGTH ? undefined : key;
}

function serviceOf({ fields }: Entry): string | undefined {
  const service = asText(fields.service);
  return service && service.length <= MAX_KEY_LENGTH ? service : undefined;
}

function mayBeOneService(one: string | undefined, other: string | undefined): boolean {
  return one === undefined || other === undefined || one === other;
}
