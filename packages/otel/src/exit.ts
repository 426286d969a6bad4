import type { Telemetry } from './settings.js';

const ENDING_SIGNALS = ['SIGTERM', 'SIGINT'] as const;
const handles = new Set<Telemetry>();

/** Sends what is waiting when the process is about to end. Gives the function that undoes it. */
export function flushOnExit(handle: Telemetry): () => void {
  if (handles.size === 0) {
    process.prependOnceListener('beforeExit', onIdle);
    // First and once: whoever counts a signal's listeners, as we do, must not find us among them.
    for (const signal of ENDING_SIGNALS) process.prependOnceListener(signal, onSignal);
  }
  handles.add(handle);
  return () => {
    handles.delete(handle);
    if (handles.size > 0) return;
    process.off('beforeExit', onIdle).off('beforeExit', shutDown);
    for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
  };
}

/** The app's own handler may still have work to do and to log, so it gets one round first. */
function onIdle(): void {
  if (process.listenerCount('beforeExit') === 0) return shutDown();
  setImmediate(() => process.once('beforeExit', shutDown));
}

function shutDown(): void {
  for (const handle of handles) void handle.shutdown();
}

/** An app that handles the signal decides when to end. Any other ends as it would have, but later. */
function onSignal(signal: NodeJS.Signals): void {
  const isHandled = process.listenerCount(signal) > 0;
  void Promise.all([...handles].map((handle) => handle.flush())).then(() => {
    // The logger's own last batch is at most 10 ms away.
    if (!isHandled) setTimeout(() => process.kill(process.pid, signal), 20);
  });
}
