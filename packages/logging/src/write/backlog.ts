import { isThenable } from '@koa-lantern/shared';
import type { DestinationStream } from 'pino';

/** The members that pino's destinations and Node's streams may have beside `write`. */
export interface Destination extends DestinationStream {
  write(line: string, done?: (error?: Error | null) => void): unknown;
  on?(event: string, listener: (error: Error) => void): unknown;
  off?(event: string, listener: (error: Error) => void): unknown;
  emit?(event: string, ...args: unknown[]): unknown;
  flush?(done: (error?: Error) => void): void;
  flushSync?(): void;
  end?(): void;
  fd?: number;
  destroyed?: boolean;
  writableLength?: number;
  /** A transport's worker has started. */
  ready?: boolean;
  /** sonic-boom writes on this thread. */
  sync?: boolean;
  /** sonic-boom's count of unwritten bytes, for which it has no public name. */
  _len?: number;
  /** The members of a `pino.multistream`. */
  streams?: { stream: Destination; level: number }[];
}

/** How much a destination has accepted and not yet written. */
export interface Backlog {
  size(): number;
  /** Tells it of a line, and of what `write` returned for it. */
  add(length: number, result: unknown): void;
}

const backlogs = new WeakMap<Destination, Backlog>();

export function backlogOf(stream: Destination): Backlog {
  let backlog = backlogs.get(stream);
  if (backlog === undefined) backlogs.set(stream, (backlog = measure(stream)));
  return backlog;
}

function measure(stream: Destination): Backlog {
  if (typeof (stream.writableLength ?? stream._len) === 'number') {
    return { size: () => stream.writableLength ?? stream._len ?? 0, add() {} };
  }
  return estimate(stream);
}

/** Counts from the first `false` until `drain`, or until the promise of an async `write` settles. */
function estimate(stream: Destination): Backlog {
  let undrained = 0;
  let unsettled = 0;
  stream.on?.('drain', () => (undrained = 0));
  return {
    size: () => undrained + unsettled,
    add(length, result) {
      undrained = result === false && stream.on ? undrained + length : 0;
      if (!isThenable(result)) return;
      unsettled += length;
      const settle = (): void => void (unsettled -= length);
      result.then(settle, settle);
    },
  };
}
