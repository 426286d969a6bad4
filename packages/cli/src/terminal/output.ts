import { Socket } from 'node:net';
import { safeText } from './safe-text.js';

const BUFFER_LENGTH = 64 * 1024;

let pending = '';
let written: Promise<unknown> = Promise.resolve();
let hasStatus = false;
let isTerminalTaken = false;

/** Adds a line to standard output, as it is: make logged text safe first. */
export function print(line: string, lineEnd = '\n'): void {
  // A line that a timer prints has no reader to flush it.
  if (pending === '') queueMicrotask(send);
  pending += line + lineEnd;
  if (pending.length >= BUFFER_LENGTH) send();
}

/** Settles when standard output has taken all that was printed. */
export async function flush(): Promise<void> {
  send();
  await written;
}

/** Says a sentence on standard error. It is made safe here. */
export function warn(sentence: string): void {
  send();
  clearStatus();
  process.stderr.write(`lantern: ${safeText(sentence)}\n`);
}

/** Shows a passing line on standard error, if that is a terminal. */
export function showStatus(text: string): void {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb' || isTerminalTaken) return;
  process.stderr.write(`\r${text}\x1b[K`);
  hasStatus = true;
}

export function clearStatus(): void {
  if (hasStatus) process.stderr.write('\r\x1b[K');
  hasStatus = false;
}

/** Ends the process when its output fails; quietly, with `process.exitCode`, for a closed pipe. */
export function exitWhenOutputFails(): void {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    clearStatus();
    if (error.code === 'EPIPE' || error.code === 'ECONNRESET') process.exit();
    pending = '';
    warn(`Cannot write the output: ${error.message}.`);
    process.exit(2);
  });
  // There is nowhere left to say that standard error is closed.
  process.stderr.on('error', () => {});
}

function send(): void {
  if (pending === '') return;
  if (process.stdout instanceof Socket) {
    clearStatus();
    // What reads the pipe, such as a pager, may draw on the same terminal at any time.
    isTerminalTaken = !process.stdout.isTTY;
  }
  const text = pending;
  pending = '';
  written = new Promise<void>((resolve) => {
    // After a failure the process ends, so nothing may go on.
    process.stdout.write(text, (error) => error ?? resolve());
  });
}
