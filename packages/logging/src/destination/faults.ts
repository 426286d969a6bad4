import { write } from 'node:fs';
import { kindOf, mayWarn } from '../fault-reports.js';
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

const watched = new WeakSet<Destination>();
const failed = new WeakSet<Destination>();

/** Keeps a destination's `error` event from ending the process. */
export function watchErrors(stream: Destination): void {
  if (watched.has(stream)) return;
  watched.add(stream);
  stream.streams?.forEach((member) => watchErrors(member.stream));
  stream.on?.('error', (error) => {
    failed.add(stream);
    // A reader that has seen enough, such as `head`, is no fault.
    const kind = kindOf(error);
    if (kind !== 'EPIPE') warnOfLoss(stream, `the destination failed with ${kind}`);
  });
}

/** After a failed write, as on a full disk, sonic-boom tries again only when it is written to. */
export function retryFailed(stream: Destination): void {
  stream.streams?.forEach((member) => retryFailed(member.stream));
  try {
    if (failed.delete(stream) && stream._len) stream.write('');
  } catch {
    // It is closed for good, and each line that it refuses is counted.
  }
}
