import { isUtf8 } from 'node:buffer';
import { MAX_LINE_BYTES, pieceOf, replay, type LineEnd, type PieceHandler } from './line.js';

const [OPEN, CLOSE, OPEN_LIST, CLOSE_LIST, QUOTE, ESCAPE, COMMA, COLON] = Buffer.from('{}[]"\\,:');
const [SPACE, TAB, CR, LF] = Buffer.from(' \t\r\n');
const IN_LITERAL = new Set(Buffer.from('0123456789+-.Etruefalsn'));
const HEAD_BYTES = 256;
const LIST_START = /^\s*\[\s*(?:$|\{\s*(?:"|$)|"\{|\[\s*(?:\{|"\d))/;
const LINE_START = /^\{\s*"(?:level|severity|time|msg|log)"/;
const MAX_DEPTH = 1000;

export interface DocumentReader {
  /** False for a line that is no part of a list or of indented JSON. */
  take(bytes: Buffer, start: number, end: number, lineNumber: number, lineEnd: LineEnd): boolean;
  /** Likewise, for a line that is too long to hold and goes on. */
  takePart(bytes: Buffer, lineNumber: number): boolean;
  isOpen(): boolean;
  end(): void;
}

/**
 * Cuts lists and indented JSON into items, and holds one at a time. An item is an object at the
 * top, or a member of a list that is part of the frame. A list at the top is, and so is an item
 * that outgrows the limit of a line by a list of its own. What proves to be no JSON is given back.
 */
export function createDocumentReader(handler: PieceHandler): DocumentReader {
  const { source, onPiece, onPlain, onFault } = handler;
  let held = Buffer.alloc(0);
  // The piece at hand starts at `from`, is scanned up to `at`, and the bytes end at `size`.
  let [from, at, size] = [0, 0, 0];
  let [fromLine, line] = [0, 0];
  let lastEnd: LineEnd = '\n';
  /** The brackets that are open. */
  const stack: number[] = [];
  /** How many of them stand around the item at hand; -1 in the frame. */
  let itemDepth = -1;
  /** The last byte outside strings that is no space. */
  let previous: number | undefined;
  let isOpen = false;
  let isInString = false;
  let isTooLong = false;
  /** In a long line that proved to be no JSON. */
  let isLost = false;

  function emit(piece: 'item' | 'frame', end: number, lineEnd: LineEnd | '' = ''): void {
    const text = isTooLong ? '' : held.toString('utf8', from, end);
    if (text.includes('\ufffd') && !isUtf8(held.subarray(from, end)))
      onFault('misencoded', fromLine);
    if (text !== '' || lineEnd !== '') onPiece(pieceOf(piece, text, source, fromLine, lineEnd));
    [from, fromLine, isTooLong] = [end, line, false];
  }

  function beginValue(byte: number): boolean {
    const parent = stack.at(-1);
    const isInList = parent === OPEN_LIST;
    if (isInList && previous !== OPEN_LIST && previous !== COMMA) return false;
    if (byte === QUOTE ? !parent : parent === OPEN && previous !== COLON) return false;
    if (itemDepth < 0 && (isInList || (!parent && byte === OPEN))) {
      emit('frame', at);
      itemDepth = stack.length;
    }
    if (byte === QUOTE) isInString = true;
    else stack.push(byte);
    return stack.length <= MAX_DEPTH;
  }

  const isLogLine = (): boolean =>
    LINE_START.test(held.toString('latin1', from, from + HEAD_BYTES));

  function leaveOut(): void {
    onFault('tooLong', fromLine);
    isTooLong = true;
  }

  function endValue(): void {
    if (itemDepth !== stack.length) return;
    if (!isTooLong && at - from >= MAX_LINE_BYTES && isLogLine()) leaveOut();
    emit('item', at + 1);
    itemDepth = -1;
  }

  /** False where the bytes stop being JSON. */
  function scan(): boolean {
    for (; at < size; at++) {
      const byte = held[at]!;
      if (isInString) {
        if (byte === LF) return false;
        if (byte === ESCAPE) at++;
        if (byte !== QUOTE) continue;
        isInString = false;
        endValue();
      } else if (byte === SPACE || byte === TAB || byte === CR) {
        continue;
      } else if (byte === LF) {
        line++;
        if (itemDepth >= 0) continue;
        const hasReturn = at > from && held[at - 1] === CR;
        emit('frame', hasReturn ? at - 1 : at, hasReturn ? '\r\n' : '\n');
        from = at + 1;
        continue;
      } else if (byte === QUOTE || byte === OPEN || byte === OPEN_LIST) {
        if (!beginValue(byte)) return false;
      } else if (byte === CLOSE || byte === CLOSE_LIST) {
        if (stack.pop() !== (byte === CLOSE ? OPEN : OPEN_LIST)) return false;
        endValue();
      } else if (
        byte !== COMMA &&
        (stack.length === 0 || (byte !== COLON && !IN_LITERAL.has(byte)))
      ) {
        return false;
      }
      previous = byte;
    }
    return true;
  }

  /** Makes an item that is too long a part of the frame, or else leaves it out. */
  function makeRoom(): boolean {
    while (size - from > MAX_LINE_BYTES && !isTooLong) {
      const hasList = itemDepth >= 0 && stack.includes(OPEN_LIST!, itemDepth);
      if (!hasList || isLogLine()) {
        leaveOut();
      } else {
        stack.length = itemDepth + 1;
        [itemDepth, isInString, previous, at, line] = [-1, false, held[from], from + 1, fromLine];
        if (!scan()) return false;
      }
    }
    if (isTooLong) from = size;
    return true;
  }

  function append(bytes: Buffer, start: number, end: number, lineEnd: string): void {
    const added = end - start + lineEnd.length;
    if (size + added > held.length) {
      const needed = size - from + added;
      const target = needed * 2 > held.length ? Buffer.allocUnsafe(needed * 2) : held;
      held.copy(target, 0, from, size);
      [held, at, size, from] = [target, at - from, size - from, 0];
    }
    size += bytes.copy(held, size, start, end);
    for (let index = 0; index < lineEnd.length; index++) held[size++] = lineEnd.charCodeAt(index);
  }

  function open(lineNumber: number): void {
    [from, at, size, itemDepth, stack.length] = [0, 0, 0, -1, 0];
    [isOpen, isInString, isTooLong] = [true, false, false];
    line = fromLine = lineNumber;
  }

  function giveUp(): void {
    isOpen = false;
    if (isTooLong) return;
    replay(held.subarray(from, size), fromLine, lastEnd, (bytes, start, end, number, lineEnd) => {
      if (end - start > MAX_LINE_BYTES) onFault('tooLong', number);
      else onPlain(bytes, start, end, number, lineEnd);
    });
  }

  return {
    take(bytes, start, end, lineNumber, lineEnd) {
      if (isLost) {
        isLost = false;
        return true;
      }
      if (!isOpen) {
        if (!startsDocument(bytes, start, end)) return false;
        open(lineNumber);
      }
      append(bytes, start, end, (lastEnd = lineEnd));
      if (!scan() || !makeRoom()) giveUp();
      else if (stack.length === 0) isOpen = false;
      return true;
    },
    takePart(bytes, lineNumber) {
      if (isLost) return true;
      if (!isOpen) {
        if (!/^\s*[[{]/.test(bytes.toString('latin1', 0, HEAD_BYTES))) return false;
        open(lineNumber);
      }
      append(bytes, 0, bytes.length, '');
      if (scan() && makeRoom()) return true;
      if (!isTooLong) onFault('tooLong', lineNumber);
      [isOpen, isLost] = [false, true];
      return true;
    },
    isOpen: () => isOpen || isLost,
    end() {
      if (isOpen) giveUp();
    },
  };
}

function startsDocument(bytes: Buffer, start: number, end: number): boolean {
  if (bytes[end - 1] === CLOSE && bytes[start] === OPEN) return false;
  while (start < end && (bytes[start] === SPACE || bytes[start] === TAB)) start++;
  while (end > start && (bytes[end - 1] === SPACE || bytes[end - 1] === TAB)) end--;
  if (start === end) return false;
  if (bytes[start] === OPEN) return [OPEN, OPEN_LIST, COMMA].includes(bytes[end - 1]);
  if (bytes[start] !== OPEN_LIST) return false;
  return LIST_START.test(bytes.toString('latin1', start, Math.min(end, start + HEAD_BYTES)));
}
