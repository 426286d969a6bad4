import { CommandError } from '../command.js';
import type { Entry } from '../entry.js';
import { clearStatus } from '../terminal/output.js';
import { createEntryReader } from './entries.js';
import type { Line } from './line.js';
import { createMerger } from './merge.js';
import { createProgress } from './progress.js';
import { pump, type Reading } from './pump.js';
import { createSearch } from './search.js';
import { CHUNK_BYTES, findSources, type Source } from './source.js';
import { createFaults, type ReadSummary } from './summary.js';

export type { Line } from './line.js';
export type { ReadSummary } from './summary.js';

/** Each of the merged files holds the entries of one chunk. */
const MERGED_CHUNK_BYTES = 64 * 1024;

export interface ReadOptions {
  /**
   * Passes over the lines that hold none of these texts, without decoding them. Give bare values,
   * such as ids. Some other lines may come too, so check the entry. Each text costs a quick pass.
   */
  containing?: readonly string[];
  /** Waits for more at the end of each file, for ever. */
  follow?: boolean;
  /** Says nothing about skipped lines, as in a second pass. */
  quiet?: boolean;
  /** What to call a file that is a copy of another source, by its path. */
  names?: ReadonlyMap<string, string>;
  /** Ends the reading. What was skipped until then is still reported. */
  signal?: AbortSignal;
  /**
   * Called after each chunk, also with `follow`, in place of the status line on the terminal. The
   * bytes are those of the files, compressed or not. There is no total if a source is a pipe.
   */
  onProgress?(readBytes: number, totalBytes: number | undefined): void;
  /**
   * With `follow`, called once when all regular files have been read to their present end. Until
   * then they are merged by time, and an export or a compressed file has given all its entries. If
   * they have lines but no log line, the reading fails instead. After it, lines come as written.
   */
  onCaughtUp?(): void;
}

/** False if one of them is standard input or a pipe. */
export async function canReadTwice(files: readonly string[]): Promise<boolean> {
  const sources = await findSources(files);
  return sources.every(({ path, size }) => path !== undefined && size !== undefined);
}

/**
 * Reads the log lines of the files, merged by time; no file, or `-`, is standard input. What the
 * callback prints is flushed after each chunk, so a slow reader of the output slows the reading.
 * Input with lines but no log line is unreadable.
 */
export async function readEntries(
  files: readonly string[],
  options: ReadOptions,
  onEntry: (entry: Entry) => void,
): Promise<void> {
  const sources = await findSources(files);
  const reading = readingOf(sources, options);
  const { faults, search } = reading;
  if (sources.length > 1) reading.chunkBytes = MERGED_CHUNK_BYTES;
  // A pipe that is followed has no present end to wait for.
  const merged = sources.filter(({ size }) => !options.follow || size !== undefined);
  const releases: (() => void)[] = [];
  let hasEntries = false;

  function isNoLog(): boolean {
    const { skipped, tooLong, passedOver } = faults.summary;
    return !hasEntries && passedOver === 0 && skipped + tooLong > 0 && !options.signal?.aborted;
  }

  let endEarly = (): void => {};
  const endedEarly = new Promise<void>((resolve) => (endEarly = resolve));
  const merger = createMerger(merged.length, onEntry, () => {
    if (!options.follow || !options.onCaughtUp) return;
    if (merged.length === sources.length && isNoLog()) endEarly();
    else options.onCaughtUp();
  });

  function readSource(source: Source): Promise<void> {
    const lane = merger.lanes[merged.indexOf(source)];
    const give = lane?.push ?? onEntry;
    const entries = createEntryReader(faults, (entry) => {
      hasEntries = true;
      if (!search || search.test(entry.text)) give(entry);
    });
    releases.push(entries.release);
    return pump(source, reading, {
      onLine: entries.push,
      async onChunk() {
        entries.pause();
        await lane?.drained();
      },
      async onEnd() {
        entries.release();
        await lane?.end();
      },
    });
  }

  try {
    await finish(
      Promise.race([Promise.all(sources.map(readSource)), endedEarly]),
      reading,
      options,
    );
    for (const release of releases) release();
    merger.flush();
  } finally {
    merger.close();
  }
  if (!options.quiet) faults.report();
  if (isNoLog()) {
    throw new CommandError(
      'The input has no log lines: expected JSON objects as pino writes them, on their own or after a prefix, in a list, or in the message column of a CSV file.',
    );
  }
}

/**
 * Gives all the text of one file after another: banners, blank lines and a cut last line too. A
 * list, indented JSON or a CSV row comes in pieces. Each is given in its wrapper's place.
 */
export async function readLines(
  files: readonly string[],
  options: Omit<ReadOptions, 'containing' | 'follow' | 'onCaughtUp'>,
  onLine: (line: Line) => void,
): Promise<ReadSummary> {
  const sources = await findSources(files);
  const reading = readingOf(sources, options);
  async function readAll(): Promise<void> {
    for (const source of sources) await pump(source, reading, { onLine });
  }
  await finish(readAll(), reading, options);
  if (!options.quiet) reading.faults.report();
  return reading.faults.summary;
}

function readingOf(sources: readonly Source[], options: ReadOptions): Reading {
  const { containing, follow = false, names, onProgress, signal } = options;
  return {
    follow,
    names,
    chunkBytes: CHUNK_BYTES,
    search: containing && createSearch(containing),
    faults: createFaults(),
    counted: follow && !onProgress ? (chunks) => chunks : createProgress(sources, onProgress),
    isStopped: signal?.aborted ?? false,
  };
}

/** A pipe may never give more, so an abort does not wait for the work. */
async function finish(
  work: Promise<unknown>,
  reading: Reading,
  { signal }: ReadOptions,
): Promise<void> {
  const aborted = new Promise<void>((resolve) => {
    signal?.addEventListener('abort', () => {
      reading.isStopped = true;
      resolve();
    });
  });
  try {
    await Promise.race([work, aborted]);
  } finally {
    reading.isStopped = true;
    clearStatus();
  }
}
