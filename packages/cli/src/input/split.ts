import { MAX_LINE_BYTES, type LineEnd } from './line.js';

const LF = 0x0a;
const CR = 0x0d;

export interface Splitter {
  /** The chunk may be overwritten afterwards. */
  push(chunk: Buffer): void;
  end(): void;
}

export interface RecordHandler {
  /** The records that follow lie in these bytes. */
  onBlock(bytes: Buffer): void;
  onRecord(bytes: Buffer, start: number, end: number, lineNumber: number, lineEnd: LineEnd): void;
  onTooLong(lineNumber: number): void;
}

/** Cuts UTF-8 at its line ends. Only a line that spans chunks is copied. */
export function createSplitter({ onBlock, onRecord, onTooLong }: RecordHandler): Splitter {
  let lineNumber = 0;
  let held: Buffer[] = [];
  let heldSize = 0;
  let lineEnd: LineEnd = '\n';

  function emit(bytes: Buffer, start: number, end: number, isEnded = true): void {
    // A cut last line ends as the one before it did.
    if (isEnded) lineEnd = end > start && bytes[end - 1] === CR ? '\r\n' : '\n';
    while (end > start && bytes[end - 1] === CR) end--;
    // Files that were joined have their byte-order marks in the middle.
    if (bytes[start] === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf) start += 3;
    if (end - start > MAX_LINE_BYTES) onTooLong(++lineNumber);
    else onRecord(bytes, start, end, ++lineNumber, lineEnd);
  }

  function hold(bytes: Buffer): void {
    heldSize += bytes.length;
    if (heldSize > MAX_LINE_BYTES) held = [];
    else if (bytes.length > 0) held.push(Buffer.from(bytes));
  }

  function emitHeld(isEnded: boolean): void {
    if (heldSize > MAX_LINE_BYTES) {
      onTooLong(++lineNumber);
    } else {
      const bytes = Buffer.concat(held);
      onBlock(bytes);
      emit(bytes, 0, bytes.length, isEnded);
    }
    held = [];
    heldSize = 0;
  }

  return {
    push(chunk) {
      let start = 0;
      let end = chunk.indexOf(LF);
      if (end >= 0 && heldSize > 0) {
        hold(chunk.subarray(0, end));
        emitHeld(true);
        end = chunk.indexOf(LF, (start = end + 1));
      }
      onBlock(chunk);
      for (; end >= 0; end = chunk.indexOf(LF, (start = end + 1))) emit(chunk, start, end);
      hold(chunk.subarray(start));
    },
    end() {
      if (heldSize > 0) emitHeld(false);
    },
  };
}
