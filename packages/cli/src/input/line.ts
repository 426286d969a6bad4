export type LineEnd = '\n' | '\r\n';

/** One line as the program wrote it. Records that a container runtime split are joined. */
export interface Line {
  /** Without wrapper and line end. It may be empty, and need not be JSON. */
  text: string;
  /** The file as the user named it, or `standard input`. */
  source: string;
  /** From 1. Of a joined line, that of its first record. */
  lineNumber: number;
  /** What ends its record in the file. */
  lineEnd: LineEnd;
  /** The service or pod that the wrapper names. */
  container: string | undefined;
  /** The wrapper's timestamp, as written. */
  time: string | undefined;
  /** Puts a text in this line's wrapper, as one record with no line end. */
  wrap(text: string): string;
}

/** A longer line is skipped and counted, so that memory stays bounded. */
export const MAX_LINE_BYTES = 8 * 1024 * 1024;
