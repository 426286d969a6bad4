export type LineEnd = '\n' | '\r\n';

/** One line as the program wrote it. Records that a container runtime split are joined. */
export interface Line {
  /** Without wrapper and line end. It may be empty, and need not be JSON. */
  text: string;
  /** The file as the user named it, or `standard input`. */
  source: string;
  /** From 1. Of a joined line, that of its first record. */
  lineNumber: number;
  /** What ends its record in the file. Nothing, if more follows on the same line. */
  lineEnd: LineEnd | '';
  /**
   * Set for a piece of a list, of indented JSON or of a CSV row. An `item` may hold log lines, and
   * may span lines of the file. A `frame` is what stands between the items.
   */
  piece?: 'item' | 'frame';
  /** The service or pod that the wrapper names. */
  container: string | undefined;
  /** The wrapper's timestamp, as written. */
  time: string | undefined;
  /** Puts a text in this line's wrapper, as one record with no line end. */
  wrap(text: string): string;
}

/** A longer line is skipped and counted, so that memory stays bounded. */
export const MAX_LINE_BYTES = 8 * 1024 * 1024;

/** Takes one line of the file, without its end. The bytes may be overwritten afterwards. */
export type OnRecord = (
  bytes: Buffer,
  start: number,
  end: number,
  lineNumber: number,
  lineEnd: LineEnd,
) => void;

/** Where a reader of a form that spans lines puts what it finds. */
export interface PieceHandler {
  source: string;
  onPiece(line: Line): void;
  /** Takes back a line that proved not to be of the form. */
  onPlain: OnRecord;
  onFault(kind: 'tooLong' | 'misencoded', lineNumber: number): void;
}

export function pieceOf(
  piece: 'item' | 'frame',
  text: string,
  source: string,
  lineNumber: number,
  lineEnd: Line['lineEnd'] = '',
): Line {
  return { text, source, lineNumber, lineEnd, piece, container: undefined, time: undefined, wrap };
}

export function wrap(text: string): string {
  return text;
}

/** Gives held bytes back line by line. A last line with no end gets `lastEnd`. */
export function replay(bytes: Buffer, lineNumber: number, lastEnd: LineEnd, to: OnRecord): void {
  for (let start = 0; start < bytes.length; lineNumber++) {
    const end = bytes.indexOf('\n', start);
    if (end < 0) return to(bytes, start, bytes.length, lineNumber, lastEnd);
    const hasReturn = end > start && bytes[end - 1] === 0x0d;
    to(bytes, start, hasReturn ? end - 1 : end, lineNumber, hasReturn ? '\r\n' : '\n');
    start = end + 1;
  }
}

/** How many lines of the file end in or after this one. */
export function lineEndsIn({ text, lineEnd, piece }: Line): number {
  return (piece ? text.split('\n').length - 1 : 0) + (lineEnd === '' ? 0 : 1);
}
