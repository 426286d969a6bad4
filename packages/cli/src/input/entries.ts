import { parseEntry, type Entry } from '../entry.js';
import type { Line } from './line.js';
import { createOrderer, oldestFirst } from './order.js';
import { findLines, isOwnLine } from './records.js';
import type { Faults } from './summary.js';

export interface EntryReader {
  push(line: Line): void;
  /** There is no more for now. */
  pause(): void;
  /** Gives all that is held. */
  release(): void;
}

/** Turns the lines of one source into entries, and counts those that hold none. */
export function createEntryReader(faults: Faults, onEntry: (entry: Entry) => void): EntryReader {
  const orderer = createOrderer(onEntry, (source) => faults.add('unsorted', source));
  let lastLineNumber = 0;
  let index = 0;

  function pushWrapped(line: Line): void {
    const { source, lineNumber, container, time } = line;
    const found = findLines(line.text, { container, time });
    const entries = found.flatMap(({ text, ...origin }) => {
      return (text !== undefined && parseEntry({ ...origin, text, source, lineNumber })) || [];
    });
    for (let left = Math.max(found.length, 1) - entries.length; left > 0; left--) {
      faults.add('skipped', `${source}:${lineNumber}`);
    }
    if (lineNumber !== lastLineNumber) [lastLineNumber, index] = [lineNumber, 0];
    for (const entry of entries.length > 1 ? oldestFirst(entries) : entries) {
      entry.index = index++;
      if (line.piece || entry.text !== line.text.trim()) orderer.push(entry);
      else orderer.pass(entry);
    }
  }

  return {
    push(line) {
      if (line.piece === 'frame') return;
      const entry = line.piece ? undefined : parseEntry(line);
      if (entry && isPlain(entry)) orderer.pass(entry);
      else if (line.text.trim() !== '') pushWrapped(line);
    },
    pause: orderer.pause,
    release: orderer.release,
  };
}

/** The fields of a platform's line are renamed, and a wrapper with a severity reads as one. */
function isPlain({ fields, message }: Entry): boolean {
  if (typeof fields.level === 'number') return isOwnLine(fields);
  return fields.msg !== undefined && (fields.pid !== undefined || !message.includes('{'));
}
