import { formatBytes, plural } from '../terminal/format.js';
import { warn } from '../terminal/output.js';
import { MAX_LINE_BYTES } from './line.js';

export interface ReadSummary {
  /** Lines that are no JSON object. Blank ones do not count. */
  skipped: number;
  /** Lines past `MAX_LINE_BYTES`, which no callback has seen. */
  tooLong: number;
  /** Lines with bytes that are not UTF-8. They are read all the same. */
  misencoded: number;
  /** Gzip files that end early. */
  cut: number;
  /** Exports that are newest first, and too long to be turned round whole. */
  unsorted: number;
  /** Lines that look whole, and hold none of the texts in `containing`. */
  passedOver: number;
}

type Fault = Exclude<keyof ReadSummary, 'passedOver'>;

/** Counts what a reading could not take as it was. */
export interface Faults {
  summary: ReadSummary;
  add(kind: Fault, place: string): void;
  /** Says each kind on standard error. */
  report(): void;
}

export function createFaults(): Faults {
  const summary = { skipped: 0, tooLong: 0, misencoded: 0, cut: 0, unsorted: 0, passedOver: 0 };
  const firstPlaces = new Map<Fault, string>();
  return {
    summary,
    add(kind, place) {
      if (summary[kind]++ === 0) firstPlaces.set(kind, place);
    },
    report() {
      for (const [kind, place] of firstPlaces) warn(sentenceOn(kind, summary[kind], place));
    },
  };
}

function sentenceOn(kind: Fault, count: number, place: string): string {
  const others = count > 1 ? ` and ${plural(count - 1, 'other file')}` : '';
  if (kind === 'unsorted') {
    return `The lines of ${place}${others} are newest first, and too many to be put in order at once; export them oldest first.`;
  }
  if (kind === 'cut') {
    return `The gzip data of ${place}${others} ends early; it was read up to the cut.`;
  }
  const where = `(${count > 1 ? 'the first ' : ''}at ${place})`;
  if (kind === 'misencoded') {
    return `Bytes that are not UTF-8 were read as \ufffd in ${plural(count, 'line')} ${where}; convert the log with iconv.`;
  }
  const reason =
    kind === 'tooLong' ? `longer than ${formatBytes(MAX_LINE_BYTES)}` : 'with no JSON object';
  return `Skipped ${plural(count, 'line')} ${reason} ${where}.`;
}
