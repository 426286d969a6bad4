// What the lower floors need to carry a trace without knowing OpenTelemetry.
import type { Frame } from './frame.js';

export interface TraceIds {
  readonly traceId: string;
  readonly spanId: string;
}

interface TraceSource {
  /** The span that code which runs for `frame` is in now. */
  ids(frame: Frame | undefined): TraceIds | undefined;
  /** Ties `work` to the span of the whole request or task. */
  bind<T>(frame: Frame, work: () => T): () => T;
  /** Gives what runs any later work in the span that is open now. */
  capture(frame: Frame | undefined): <T>(work: () => T) => T;
}

const SOURCE = Symbol.for('koa-lantern.trace-source.v1');
const globals = globalThis as { [SOURCE]?: { source: TraceSource | undefined } };

/** `source` is set once the app uses @koa-lantern/otel. */
export const traces = (globals[SOURCE] ??= { source: undefined });

/** A subscriber to `start` sets it on the message, to have the work run inside its span. */
export const AROUND = Symbol.for('koa-lantern.around.v1');

export interface Surroundable {
  [AROUND]?: <T>(work: () => T) => T;
}

/** Not Node's `TracingChannel`, whose type parameters change places between versions of @types/node. */
interface TraceChannel<Message> {
  readonly hasSubscribers: boolean;
  tracePromise<Result>(work: () => Promise<Result>, message: Message): Promise<Result>;
}

/** Runs `work`, and tells the channel's subscribers of it. */
export function traceOn<Message extends object, Result>(
  channel: TraceChannel<NoInfer<Message>>,
  message: Message,
  work: () => Promise<Result>,
): Promise<Result> {
  if (!channel.hasSubscribers) return work();
  return channel.tracePromise(() => (message as Surroundable)[AROUND]?.(work) ?? work(), message);
}
