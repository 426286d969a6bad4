import { flush } from '../terminal/output.js';
import { createCsvReader } from './csv.js';
import { decode, type Chunks } from './decode.js';
import { createDocumentReader } from './document.js';
import { follow } from './follow.js';
import type { Line, PieceHandler } from './line.js';
import type { Search } from './search.js';
import { chunksOf, isGzipFile, unreadable, type Source } from './source.js';
import { createSplitter } from './split.js';
import type { Faults } from './summary.js';
import { createUnwrapper, looksWhole } from './unwrap.js';

/** What the sources of one reading share. */
export interface Reading {
  follow: boolean;
  names: ReadonlyMap<string, string> | undefined;
  chunkBytes: number;
  search: Search | undefined;
  faults: Faults;
  counted(chunks: Chunks): Chunks;
  isStopped: boolean;
}

export interface Sink {
  onLine(line: Line): void;
  /** The next chunk is read when it settles. */
  onChunk?(): Promise<void>;
  /** At the end of the source, and of a followed file each time that it has no more. */
  onEnd?(): Promise<void>;
}

interface Cutter {
  push(chunk: Buffer): void;
  /** Gives a last line that is whole but for its line end. */
  settle(): void;
  end(): void;
}

/** Reads one source into lines. */
export async function pump(source: Source, reading: Reading, sink: Sink): Promise<void> {
  const { path, size } = source;
  const { chunkBytes, faults } = reading;
  const name = reading.names?.get(source.name) ?? source.name;
  let cutter: Cutter | undefined;
  let isCaughtUp = false;

  async function readChunks(chunks: Chunks): Promise<void> {
    cutter = createCutter(name, reading, sink.onLine);
    for await (const chunk of decode(reading.counted(chunks), name, () =>
      faults.add('cut', name),
    )) {
      if (reading.isStopped) return;
      cutter.push(chunk);
      await sink.onChunk?.();
      await flush();
    }
    if (!reading.isStopped) cutter.end();
  }

  async function onEnd(): Promise<void> {
    if (reading.isStopped) return;
    if (!isCaughtUp) cutter?.settle();
    isCaughtUp = true;
    await sink.onEnd?.();
  }

  try {
    if (reading.follow && path !== undefined && size !== undefined && !(await isGzipFile(path))) {
      const following = { chunkBytes, onEnd, isStopped: () => reading.isStopped };
      for await (const chunks of follow(path, following)) await readChunks(chunks);
    } else {
      await readChunks(chunksOf(source, chunkBytes));
      await onEnd();
    }
  } catch (error) {
    throw unreadable(name, error);
  }
}

function createCutter(source: string, reading: Reading, onLine: (line: Line) => void): Cutter {
  const { search, faults } = reading;
  const onFault: PieceHandler['onFault'] = (kind, at) => faults.add(kind, `${source}:${at}`);
  const unwrapper = createUnwrapper(source, onLine, onFault);
  const handler = { source, onPiece: onLine, onPlain: unwrapper.push, onFault };
  const document = createDocumentReader(handler);
  const csv = createCsvReader(handler);
  const splitter = createSplitter({
    onBlock: (bytes) => search?.begin(bytes),
    onRecord(bytes, start, end, lineNumber, lineEnd) {
      if (!document.isOpen() && csv.take(bytes, start, end, lineNumber, lineEnd)) return;
      if (document.take(bytes, start, end, lineNumber, lineEnd)) return;
      const isMiss = search && !search.isIn(start, end);
      if (isMiss && !unwrapper.isJoining() && looksWhole(bytes, start, end))
        faults.summary.passedOver++;
      else unwrapper.push(bytes, start, end, lineNumber, lineEnd);
    },
    onPart: document.takePart,
    onTooLong(lineNumber) {
      document.end();
      csv.end();
      onFault('tooLong', lineNumber);
    },
  });
  return {
    push: splitter.push,
    settle: () =>
      splitter.settle((bytes) => {
        const text = bytes.toString().trim();
        return csv.isTable() || (document.isOpen() ? /[\]}]/.test(text.slice(-1)) : isJson(text));
      }),
    end() {
      splitter.end();
      document.end();
      csv.end();
      unwrapper.end();
    },
  };
}

function isJson(text: string): boolean {
  try {
    return typeof JSON.parse(text) === 'object';
  } catch {
    return false;
  }
}
