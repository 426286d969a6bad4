import { subscribe, tracingChannel, unsubscribe } from 'node:diagnostics_channel';
import { traces } from '@koa-lantern/context/internal';
import { LINE_CHANNEL, type WrittenLine } from '@koa-lantern/logging/internal';
import { readKnownMethods } from './attributes/http.js';
import { guarded } from './faults.js';
import { exportWrittenLine } from './logs/bridge.js';
import { COUNTED_CHANNELS } from './metrics/counts.js';
import type { Signals } from './signals.js';
import { startClientSpan } from './spans/client-span.js';
import { startJobSpan, startTaskSpan } from './spans/task-span.js';
import { activeIds, bindToTrace, captureSpan, signalsOf } from './work-trace.js';

const END = Symbol('end of the span');

interface Traced {
  error?: unknown;
  [END]?: (failed: boolean, error: unknown) => void;
}

// Node holds a channel weakly.
const held: unknown[] = [];

/** Listens to the other packages. Once for the process, also with two installed copies. */
export function observe(): void {
  readKnownMethods();
  if (traces.source !== undefined) return;
  traces.source = { ids: activeIds, bind: bindToTrace, capture: captureSpan };
  for (const [name, count] of Object.entries(COUNTED_CHANNELS)) {
    subscribe(name, guarded('a measurement', count as (message: unknown) => void));
  }
  spanFor('koa-lantern:fetch', startClientSpan);
  spanFor('koa-lantern:task', startTaskSpan);
  spanFor('koa-lantern:job', startJobSpan);
}

/** Apart from the rest, because each line then costs more. Gives the function that ends it. */
export function observeLines(signals: Signals): () => void {
  const onLine = guarded('a log record', (message: unknown) => {
    const written = message as WrittenLine;
    if (signalsOf(written.frame) === signals) exportWrittenLine(written, signals);
  });
  subscribe(LINE_CHANNEL, onLine);
  return () => void unsubscribe(LINE_CHANNEL, onLine);
}

function spanFor<Message>(name: string, start: (message: Message) => Traced[typeof END]): void {
  const channel = tracingChannel(name);
  held.push(channel);
  channel.start.subscribe(
    guarded('a span', (message) => {
      (message as Traced)[END] = start(message as Message);
    }),
  );
  channel.asyncStart.subscribe(
    guarded('a span', (message) => {
      const traced = message as Traced;
      traced[END]?.('error' in traced, traced.error);
    }),
  );
}
