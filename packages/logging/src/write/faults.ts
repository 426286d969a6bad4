import { write } from 'node:fs';
import { constants } from 'node:os';
import type { Redactor } from '@koa-lantern/redact';
import { kindOf, mayWarn } from '@koa-lantern/shared';
import type { Destination } from './backlog.js';

const warnedAt = new WeakMap<object, number>();

/** Warns on standard error that lines are being lost, at most once a minute for each `source`. */
export function warnOfLoss(source: object, reason: string): void {
  if (!mayWarn(warnedAt, source)) return;
  const code = 'LANTERN_LOG_DROPPED';
  const message = `Log lines are being dropped: ${reason}.`;
  const { fd } = source as Destination;
  // Node prints warnings synchronously, and standard error may be the very pipe that is stuck.
  if (fd === 1 || fd === 2) write(2, `[${code}] Warning: ${message}\n`, () => {});
  else process.emitWarning(message, { code });
}

/** Node's own messages for a file, a socket and a module. No other message is read. */
const NODE_MESSAGES = [
  /^(?<code>E\w+): [\w /-]+, \w+(?: '(?<path>.+?)'|$)/,
  /^(?:connect|getaddrinfo|read|write) (?<code>E\w+)(?: (?<path>\/\S+))?/,
  /^Cannot find module '(?<path>.+?)'/,
];

/** The code and the path. An error from a transport's worker has them only in its message. */
export function describeFault(error: unknown, redactor: Redactor): string {
  const { message, path } = Object(error) as { message?: unknown; path?: unknown };
  const text = typeof message === 'string' ? message : '';
  const found = NODE_MESSAGES.map((pattern) => pattern.exec(text)?.groups).find(Boolean) ?? {};
  const { code = '' } = found;
  const isKnown = code in constants.errno || code === 'ENOTFOUND' || code === 'EAI_AGAIN';
  const kind = isKnown ? code : kindOf(error);
  const place = isKnown ? (path ?? found.path) : !code && found.path;
  return typeof place === 'string' ? `${kind} at ${JSON.stringify(redactor.value(place))}` : kind;
}

const watched = new WeakSet<Destination>();
const failed = new WeakSet<Destination>();

/** Keeps a destination's `error` event from ending the process. */
export function watchErrors(stream: Destination, redactor: Redactor): void {
  if (watched.has(stream)) return;
  watched.add(stream);
  stream.on?.('error', (error) => {
    failed.add(stream);
    // A reader that has seen enough, such as `head`, is no fault.
    const kind = describeFault(error, redactor);
    if (kind !== 'EPIPE') warnOfLoss(stream, `the destination failed with ${kind}`);
  });
}

/** After a failed write, as on a full disk, sonic-boom tries again only when it is written to. */
export function retryFailed(stream: Destination): void {
  try {
    if (failed.delete(stream) && stream._len) stream.write('');
  } catch {
    // It is closed for good, and each line that it refuses is counted.
  }
}
