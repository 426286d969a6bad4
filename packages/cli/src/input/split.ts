import { MAX_LINE_BYTES, type LineEnd } from './line.js';

const LF = 0x0a;
const CR = 0x0d;
const BYTE_ORDER_MARK = Buffer.from('\ufeff');

export interface Splitter {
  /** The chunk may be overwritten afterwards. */
  push(chunk: Buffer): void;
  /** Ends a last line that has no line end yet, if it is whole. More may be pushed afterwards. */
  settle(isWhole: (bytes: Buffer) => boolean): void;
  end(): void;
}

export interface RecordHandler {
  /** The records that follow lie in these bytes. */
  onBlock(bytes: Buffer): void;
  onRecord(bytes: Buffer, start: number, end: number, lineNumber: number, lineEnd: LineEnd): void;
  onTooLong(lineNumber: number): void;
  /**
   * Is offered the start of a line that is too long to hold. If it takes that, it gets the next
   * parts too, and the last part comes as a record.
   */
  onPart?(bytes: Buffer, lineNumber: number): boolean;
}

/** Cuts UTF-8 at its line ends. Only a line that spans chunks is copied. */
export function createSplitter(handler: RecordHandler): Splitter {
  const { onBlock, onRecord, onTooLong, onPart } = handler;
  let lineNumber = 0;
  let held: Buffer[] = [];
  let heldSize = 0;
  let lineEnd: LineEnd = '\n';
  let isInParts = false;
  let isSettled = false;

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
    if (bytes.length === 0) return;
    const isFull = heldSize <= MAX_LINE_BYTES && heldSize + bytes.length > MAX_LINE_BYTES;
    if (isInParts || isFull) {
      const part = Buffer.concat(held);
      const hasMark = !isInParts && part.subarray(0, 3).equals(BYTE_ORDER_MARK);
      isInParts = onPart?.(part.subarray(hasMark ? 3 : 0), lineNumber + 1) ?? false;
      if (isInParts) [held, heldSize] = [[], 0];
    }
    heldSize += bytes.length;
    if (heldSize > MAX_LINE_BYTES) held = [];
    else held.push(Buffer.from(bytes));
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
    isInParts = false;
  }

  return {
    push(chunk) {
      let start = 0;
      if (isSettled && chunk.length > 0) {
        isSettled = false;
        // The end of the line that was settled.
        start = chunk[0] === LF ? 1 : chunk[0] === CR && chunk[1] === LF ? 2 : 0;
      }
      let end = chunk.indexOf(LF, start);
      if (end >= 0 && heldSize > 0) {
        hold(chunk.subarray(0, end));
        emitHeld(true);
        end = chunk.indexOf(LF, (start = end + 1));
      }
      onBlock(chunk);
      for (; end >= 0; end = chunk.indexOf(LF, (start = end + 1))) emit(chunk, start, end);
      hold(chunk.subarray(start));
    },
    settle(isWhole) {
      if (held.length === 0 || !isWhole(Buffer.concat(held))) return;
      emitHeld(false);
      isSettled = true;
    },
    end() {
      if (heldSize > 0) emitHeld(false);
    },
  };
}
