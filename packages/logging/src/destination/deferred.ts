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
