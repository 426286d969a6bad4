let waiting: (() => void)[] = [];

/**
 * Calls `writeLine`, which must not throw, at the end of this turn of the event loop. Lines that
 * are made in a row find their code in the processor's caches, and so cost less. It is only for a
 * destination that calls `writeDeferred` before it is flushed or closed.
 */
export function defer(writeLine: () => void): void {
  if (waiting.push(writeLine) === 1) setImmediate(writeDeferred);
}

export function writeDeferred(): void {
  const lines = waiting;
  waiting = [];
  for (const writeLine of lines) writeLine();
}

const unfinished = new Set<Promise<unknown>>();

/** Notes a line that waits for something, such as a body that is being inflated. */
export function expectLine<T>(written: Promise<T>): Promise<T> {
  const forget = (): boolean => unfinished.delete(written);
  unfinished.add(written);
  written.then(forget, forget);
  return written;
}

/** Settles when all calls and requests that have ended so far have their lines. */
export async function linesWritten(): Promise<void> {
  // A response closes a moment after its server does.
  await new Promise(setImmediate);
  writeDeferred();
  await Promise.allSettled(unfinished);
}
