import { isUtf8 } from 'node:buffer';
import { MAX_LINE_BYTES, pieceOf, replay, type LineEnd, type PieceHandler } from './line.js';

const [OPEN, QUOTE] = Buffer.from('{"');
/** A title or a note may stand above the header. */
const HEADER_LINES = 20;
const MAX_HEADER_BYTES = 16 * 1024;
const MESSAGE = /^(?:.*\.)?[@_]?(?:message|msg|log|line|raw|content|(?:text|json)_?payload)$/;
const TIME = /^[@_]?(?:timestamp|time|date|datetime|ts)$/;
const INSTANCE =
  /^@?(?:log_?stream(?:_?name)?|(?:pod|container)(?:_?name)?|instance|host(?:name)?)$/;
const JSON_CELL = /(?:^|([,;\t]))"\{""/;

interface Cell {
  text: string;
  start: number;
  end: number;
  isQuoted: boolean;
}

export interface CsvReader {
  /** False for a line that is no part of a table. */
  take(bytes: Buffer, start: number, end: number, lineNumber: number, lineEnd: LineEnd): boolean;
  isTable(): boolean;
  end(): void;
}

/** Reads a table that has log lines in a column. A row with no JSON in it is given back. */
export function createCsvReader({ source, onPiece, onPlain, onFault }: PieceHandler): CsvReader {
  let delimiter: string | undefined;
  let header: string[] = [];
  let columns = { message: -1, time: -1, instance: -1 };
  /** The lines of a row whose quoted cell goes on. */
  let held: Buffer[] = [];
  let heldSize = 0;
  let firstLine = 0;

  function readHeader(text: string): boolean {
    for (const candidate of ',;\t') {
      const names = cellsOf(text, candidate)?.map(nameOf) ?? [];
      const exact = names.findIndex((name) => /^@?message$/.test(name));
      const message = exact >= 0 ? exact : names.findIndex((name) => MESSAGE.test(name));
      if (message < 0 || text.includes('{')) continue;
      const find = (pattern: RegExp): number => names.findIndex((name) => pattern.test(name));
      columns = { message, time: find(TIME), instance: find(INSTANCE) };
      [delimiter, header] = [candidate, names];
      return true;
    }
    return false;
  }

  function readRow(bytes: Buffer, lineEnd: LineEnd): void {
    const row = bytes.toString('utf8', 0, bytes.length - lineEnd.length);
    const cells = cellsOf(row, delimiter!) ?? [];
    // Without quotes, a delimiter may be a part of the text.
    const hasJson = (cell: Cell | undefined): boolean =>
      cell !== undefined &&
      (cell.isQuoted || delimiter === '\t') &&
      cell.text.includes('{') &&
      cell.text.trimEnd().endsWith('}');
    const named = cells[columns.message];
    const message = hasJson(named) ? named : cells.find(hasJson);
    if (!message) {
      const isHeader = cells.length > 0 && cells.map(nameOf).join() === header.join();
      const isEmpty = cells.length > 0 && cells.every(({ text }) => text === '');
      if (isHeader || isEmpty) onPiece(pieceOf('frame', row, source, firstLine, lineEnd));
      else replay(bytes, firstLine, lineEnd, onPlain);
      return;
    }
    if (!isUtf8(bytes)) onFault('misencoded', firstLine);
    let from = 0;
    for (const cell of cells) {
      // Doubled quotes would hide a secret, so such a cell is a piece of its own.
      if (cell !== message && !(cell.isQuoted && cell.text.includes('"'))) continue;
      onPiece(pieceOf('frame', row.slice(from, cell.start), source, firstLine));
      const piece = pieceOf(cell === message ? 'item' : 'frame', cell.text, source, firstLine);
      piece.time = cells[columns.time]?.text.trim() || undefined;
      piece.container = cells[columns.instance]?.text.trim() || undefined;
      if (cell.isQuoted) piece.wrap = (text) => `"${text.replaceAll('"', '""')}"`;
      onPiece(piece);
      from = cell.end;
    }
    onPiece(pieceOf('frame', row.slice(from), source, firstLine, lineEnd));
  }

  function takeHeld(): Buffer {
    const bytes = Buffer.concat(held);
    [held, heldSize] = [[], 0];
    return bytes;
  }

  const giveUp = (): void => replay(takeHeld(), firstLine, '\n', onPlain);

  return {
    take(bytes, start, end, lineNumber, lineEnd) {
      if (delimiter === undefined) {
        if (lineNumber > HEADER_LINES || bytes[start] === OPEN) return false;
        const text = bytes.toString('utf8', start, Math.min(end, start + MAX_HEADER_BYTES));
        const isHint = /^sep=.$/.test(text);
        if (isHint || (end - start <= MAX_HEADER_BYTES && readHeader(text))) {
          onPiece(pieceOf('frame', text, source, lineNumber, lineEnd));
          return true;
        }
        const cell = JSON_CELL.exec(text);
        if (!cell) return false;
        delimiter = cell[1] ?? ',';
      }
      // In a quoted cell each quote is doubled, so this is a log line of its own.
      if (bytes[start] === OPEN && bytes[start + 1] === QUOTE && bytes[start + 2] !== QUOTE) {
        giveUp();
        return false;
      }
      const wasOpen = held.length > 0;
      if (!wasOpen) firstLine = lineNumber;
      held.push(Buffer.concat([bytes.subarray(start, end), Buffer.from(lineEnd)]));
      heldSize += end - start + lineEnd.length;
      if (!endsInQuotes(bytes, start, end, delimiter, wasOpen)) readRow(takeHeld(), lineEnd);
      else if (heldSize > MAX_LINE_BYTES) giveUp();
      return true;
    },
    isTable: () => delimiter !== undefined,
    end: giveUp,
  };
}

const nameOf = ({ text }: Cell): string => text.trim().toLowerCase().replaceAll(' ', '_');

function endsInQuotes(
  bytes: Buffer,
  start: number,
  end: number,
  delimiter: string,
  isOpen: boolean,
): boolean {
  const separator = delimiter.charCodeAt(0);
  let mayOpen = true;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      if (isOpen || mayOpen) [isOpen, mayOpen] = [!isOpen, true];
    } else if (byte !== 0x20) {
      mayOpen = byte === separator;
    }
  }
  return isOpen;
}

/** Gives `undefined` if a quoted cell is not closed, or has more text after it. */
function cellsOf(row: string, delimiter: string): Cell[] | undefined {
  const cells: Cell[] = [];
  for (let at = 0; at <= row.length; at++) {
    let start = at;
    while (row[start] === ' ') start++;
    if (row[start] !== '"') {
      const next = row.indexOf(delimiter, start);
      at = next < 0 ? row.length : next;
      cells.push({ text: row.slice(start, at), start, end: at, isQuoted: false });
      continue;
    }
    let quote = row.indexOf('"', start + 1);
    while (quote >= 0 && row[quote + 1] === '"') quote = row.indexOf('"', quote + 2);
    if (quote < 0) return undefined;
    const text = row.slice(start + 1, quote).replaceAll('""', '"');
    cells.push({ text, start, end: quote + 1, isQuoted: true });
    for (at = quote + 1; row[at] === ' ';) at++;
    if (at < row.length && row[at] !== delimiter) return undefined;
  }
  return cells;
}
