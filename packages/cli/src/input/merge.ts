import type { Entry } from '../entry.js';

/** The way of one source into the merge. */
interface Lane {
  push(entry: Entry): void;
  /** Settles when the merge needs more of this source. */
  drained(): Promise<void>;
  /** Settles when all lanes have ended. From then on, entries pass straight through. */
  end(): Promise<void>;
}

export interface Merger {
  lanes: Lane[];
  /** Gives what is queued, without waiting for any source. */
  flush(): void;
  /** Lets the sources that wait go on. */
  close(): void;
}

interface Queue {
  entries: Entry[];
  next: number;
  /** Of the last entry given. One with no time stays behind it. */
  time: number;
  isEnded: boolean;
  wake: (() => void) | undefined;
}

/** Merges sources by time. Each keeps its own order, and of equal times the first source wins. */
export function createMerger(
  count: number,
  onEntry: (entry: Entry) => void,
  onAllEnded: () => void,
): Merger {
  const queues = Array.from({ length: count }, (): Queue => {
    return { entries: [], next: 0, time: -Infinity, isEnded: false, wake: undefined };
  });
  let isOver = false;

  function drain(): void {
    for (;;) {
      let earliest: Queue | undefined;
      let least = Infinity;
      for (const queue of queues) {
        const entry = queue.entries[queue.next];
        if (!entry && !queue.isEnded) return;
        const time = entry ? (entry.time ?? queue.time) : Infinity;
        if (time < least) [earliest, least] = [queue, time];
      }
      if (!earliest) return;
      earliest.time = least;
      onEntry(earliest.entries[earliest.next++]!);
      if (earliest.next < earliest.entries.length) continue;
      [earliest.entries, earliest.next] = [[], 0];
      if (!earliest.isEnded) earliest.wake?.();
    }
  }

  function close(): void {
    isOver = true;
    for (const { wake } of queues) wake?.();
  }

  function laneOf(queue: Queue): Lane {
    const wait = (): Promise<void> => new Promise((resolve) => (queue.wake = resolve));
    return {
      push: (entry) => (isOver || count === 1 ? onEntry(entry) : void queue.entries.push(entry)),
      async drained() {
        if (isOver || queue.entries.length === 0) return;
        const woken = wait();
        drain();
        await woken;
      },
      async end() {
        if (isOver) return;
        const woken = wait();
        queue.isEnded = true;
        drain();
        if (queues.every(({ isEnded }) => isEnded)) {
          close();
          onAllEnded();
        }
        await woken;
      },
    };
  }

  if (count === 0) onAllEnded();
  return {
    lanes: queues.map(laneOf),
    flush() {
      for (const queue of queues) queue.isEnded = true;
      drain();
    },
    close,
  };
}
