import type { IncomingMessage } from 'node:http';
import type { Redactor } from '@koa-lantern/redact';

// Two installed copies share it. Raise the version when logging's LineWriter loses a member.
const WRITER = Symbol.for('koa-lantern.sink.v1');

interface Writer {
  readonly redactor: Redactor;
}

/** What writes the request's lines, once `httpLogger` has taken it. Its spans get the same masks. */
export function writerOf<Known extends Writer>(
  req: IncomingMessage | undefined,
): Known | undefined {
  return (req as { [WRITER]?: Known } | undefined)?.[WRITER];
}

export function setWriter(req: IncomingMessage, writer: Writer): void {
  (req as { [WRITER]?: Writer })[WRITER] = writer;
}
