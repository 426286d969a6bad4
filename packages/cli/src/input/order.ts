import type { Entry } from '../entry.js';

/** Of the entries' text. */
const MAX_HELD_LENGTH = 32 * 1024 * 1024;

export interface Orderer {
  /** Takes an entry of an export, which may be newest first. */
  push(entry: Entry): void;
  /** Takes an entry that stays where it is. */
  pass(entry: Entry): void;
  /** Gives what is held, unless the time has been seen to run backwards. */
  pause(): void;
  release(): void;
}

/** Turns round a source that is newest first. It holds entries only while their times mostly fall. */
export function createOrderer(
  onEntry: (entry: Entry) => void,
  onTooMany: (source: string) => void,
): Orderer {
  let held: Entry[] = [];
  let heldLength = 0;
  let lastTime: number | undefined;
  /** How many more times fell than rose. */
  let falls = 0;
  let isRising = false;
  let hasOverflowed = false;

  function release(): void {
    if (held.length === 0) return;
    const entries = falls > 0 ? oldestFirst(held) : held;
    [held, heldLength] = [[], 0];
    for (const entry of entries) onEntry(entry);
  }

  return {
    push(entry) {
      if (isRising) return onEntry(entry);
      const { time = lastTime } = entry;
      const fall = time === undefined || lastTime === undefined ? 0 : Math.sign(lastTime - time);
      lastTime = time;
      falls += fall;
      isRising = fall < 0 && falls <= 0;
      held.push(entry);
      heldLength += entry.text.length;
      const isFull = heldLength > MAX_HELD_LENGTH;
      if (isFull && falls > 0 && !hasOverflowed) {
        hasOverflowed = true;
        onTooMany(entry.source);
      }
      if (isRising || isFull) release();
    },
    pass(entry) {
      if (falls > 0 && held.length > 0) return this.push(entry);
      release();
      onEntry(entry);
    },
    pause() {
      if (falls <= 0) release();
    },
    release,
  };
}

/** Sorts by time. An entry with no time stays behind the one that was written before it. */
export function oldestFirst(entries: Entry[]): Entry[] {
  const times = entries.flatMap(({ time }) => time ?? []);
  const written = (times[0] ?? 0) > (times.at(-1) ?? 0) ? entries.toReversed() : entries;
  let last = 0;
  return written
    .map((entry) => ({ entry, time: (last = entry.time ?? last) }))
    .sort((a, b) => a.time - b.time)
    .map(({ entry }) => entry);
}
