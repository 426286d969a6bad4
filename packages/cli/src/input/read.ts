import { CommandError } from '../command.js';
import { parseEntry, type Entry } from '../entry.js';
import { formatBytes, plural } from '../terminal/format.js';
import { clearStatus, flush, warn } from '../terminal/output.js';
import { decode, type Chunks } from './decode.js';
import { follow } from './follow.js';
import { MAX_LINE_BYTES, type Line } from './line.js';
import { createProgress } from './progress.js';
import { createSearch, type Search } from './search.js';
import { chunksOf, findSources, unreadable, type Source } from './source.js';
import { createSplitter } from './split.js';
import { createUnwrapper, looksWhole } from './unwrap.js';

export type { Line } from './line.js';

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
}

export interface ReadSummary {
  /** Lines that are no JSON object. Blank ones do not count. */
  skipped: number;
  /** Lines past `MAX_LINE_BYTES`, which no callback has seen. */
  tooLong: number;
  /** Lines with bytes that are not UTF-8. They are read all the same. */
  misencoded: number;
  /** Gzip files that end early. */
  cut: number;
  /** Lines that look whole, and hold none of the texts in `containing`. */
  passedOver: number;
}

type Fault = Exclude<keyof ReadSummary, 'passedOver'>;
type Skip = (kind: Fault, place: string) => void;

/** False if one of them is standard input or a pipe. */
export async function canReadTwice(files: readonly string[]): Promise<boolean> {
  const sources = await findSources(files);
  return sources.every(({ path, size }) => path !== undefined && size !== undefined);
}

/**
 * Reads the JSON lines of one file after another; no file, or `-`, is standard input. What the
 * callback prints is flushed after each chunk, so a slow reader of the output slows the reading.
 * Input with lines but no log line is unreadable.
 */
export async function readEntries(
  files: readonly string[],
  options: ReadOptions,
  onEntry: (entry: Entry) => void,
): Promise<void> {
  const search = options.containing && createSearch(options.containing);
  let hasEntries = false;
  const { skipped, tooLong, passedOver } = await read(files, options, search, (line, skip) => {
    const entry = parseEntry(line);
    if (entry) {
      hasEntries = true;
      if (!search || search.test(entry.text)) onEntry(entry);
    } else if (line.text.trim() !== '') {
      skip('skipped', `${line.source}:${line.lineNumber}`);
    }
  });
  if (!hasEntries && passedOver === 0 && skipped + tooLong > 0 && !options.signal?.aborted) {
    throw new CommandError(
      'The input has no log lines: expected one JSON object on each line, as pino writes.',
    );
  }
}

/** As `readEntries`, but gives every line: banners, blank lines and a cut last line too. */
export function readLines(
  files: readonly string[],
  options: Omit<ReadOptions, 'containing'>,
  onLine: (line: Line) => void,
): Promise<ReadSummary> {
  return read(files, options, undefined, (line) => onLine(line));
}

async function read(
  files: readonly string[],
  options: ReadOptions,
  search: Search | undefined,
  onLine: (line: Line, skip: Skip) => void,
): Promise<ReadSummary> {
  const sources = await findSources(files);
  const summary: ReadSummary = { skipped: 0, tooLong: 0, misencoded: 0, cut: 0, passedOver: 0 };
  const firstPlaces = new Map<Fault, string>();
  const counted = options.follow ? undefined : createProgress(sources);
  const skip: Skip = (kind, place) => {
    if (summary[kind]++ === 0) firstPlaces.set(kind, place);
  };

  async function readChunks(chunks: Chunks, name: string): Promise<void> {
    const onFault = (kind: Fault, lineNumber: number): void => skip(kind, `${name}:${lineNumber}`);
    const unwrapper = createUnwrapper(name, (line) => onLine(line, skip), onFault);
    const splitter = createSplitter({
      onBlock: (bytes) => search?.begin(bytes),
      onRecord(bytes, start, end, lineNumber, lineEnd) {
        const isMiss = search && !search.isIn(start, end);
        if (isMiss && !unwrapper.isJoining() && looksWhole(bytes, start, end)) summary.passedOver++;
        else unwrapper.push(bytes, start, end, lineNumber, lineEnd);
      },
      onTooLong: (lineNumber) => onFault('tooLong', lineNumber),
    });
    for await (const chunk of decode(chunks, name, () => skip('cut', name))) {
      if (options.signal?.aborted) return;
      splitter.push(chunk);
      await flush();
    }
    splitter.end();
    unwrapper.end();
  }

  async function readSource(source: Source): Promise<void> {
    const { path, size } = source;
    const name = options.names?.get(source.name) ?? source.name;
    try {
      if (options.follow && path !== undefined && size !== undefined) {
        for await (const chunks of follow(path)) await readChunks(chunks, name);
      } else {
        await readChunks(counted?.(chunksOf(source)) ?? chunksOf(source), name);
      }
    } catch (error) {
      throw unreadable(name, error);
    }
  }

  async function readAll(): Promise<void> {
    if (options.follow) await Promise.all(sources.map(readSource));
    else for (const source of sources) await readSource(source);
  }

  const aborted = new Promise((resolve) => options.signal?.addEventListener('abort', resolve));
  await Promise.race([readAll(), aborted]).finally(clearStatus);
  if (!options.quiet) {
    for (const [kind, place] of firstPlaces) warn(sentenceOn(kind, summary[kind], place));
  }
  return summary;
}

function sentenceOn(kind: Fault, count: number, place: string): string {
  if (kind === 'cut') {
    const others = count > 1 ? ` and ${plural(count - 1, 'other file')}` : '';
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
