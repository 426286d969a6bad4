import { currentFrame, traceSlot, type Frame, type TraceIds } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import type { Context, Span } from '@opentelemetry/api';
import {
  context,
  createContextKey,
  getRPCMetadata,
  isSpanContextValid,
  ROOT_CONTEXT,
  trace,
} from './api.js';
import { defaultSignals, type Signals } from './signals.js';

/** The trace of one request or task. Tasks outlive their request, so it holds nothing of Koa's. */
export interface WorkTrace {
  readonly signals: Signals;
  /** Has the span of the whole request or task. */
  readonly context: Context;
  /** The span that was active before, such as one that was open when the server began to listen. */
  readonly outer: Span | undefined;
  redactors: readonly Redactor[];
}

const OWNER = createContextKey('koa-lantern: owner of the trace context');

export function traceOf(frame: Frame | undefined): WorkTrace | undefined {
  if (frame === undefined) return undefined;
  // A frame that was copied from the request's before `tracing()` ran has no trace of its own.
  const work = traceSlot.get(frame) ?? (frame.exchange && traceSlot.get(frame.exchange.frame));
  return work as WorkTrace | undefined;
}

export function signalsOf(frame = currentFrame()): Signals {
  return traceOf(frame)?.signals ?? defaultSignals();
}

/** Makes `inner` the trace context of all code that runs in `frame`. */
export function openTrace(
  frame: Frame,
  signals: Signals,
  inner: Context,
  redactors: readonly Redactor[],
): WorkTrace {
  const outer = trace.getSpan(context.active());
  // Not the trace itself, which a waiting log record would keep in memory through its context.
  const work = { signals, context: inner.setValue(OWNER, Symbol()), outer, redactors };
  traceSlot.set(frame, work);
  return work;
}

/**
 * OpenTelemetry's active context, if it belongs to `frame`. In a generator body, a `close` listener
 * or a pool's callback it is lost or another request's, while our own context holds.
 */
export function activeContext(frame: Frame | undefined): Context {
  const active = context.active();
  const work = traceOf(frame);
  if (work === undefined) return isOfOtherWork(active, frame) ? ROOT_CONTEXT : active;
  const owner = active.getValue(OWNER);
  if (owner !== undefined) return owner === work.context.getValue(OWNER) ? active : work.context;
  // The app may have begun from an empty context, as when it reads a queue's message.
  const span = trace.getSpan(active);
  return span !== undefined && span !== work.outer ? active : work.context;
}

/** Whether `given` is the trace context of another request or task than that of `frame`. */
export function isOfOtherWork(given: Context, frame: Frame | undefined): boolean {
  const work = traceOf(frame);
  // Any other context may well have been opened inside that request.
  if (work === undefined && frame?.exchange === undefined) return false;
  const owner = given.getValue(OWNER);
  return owner !== undefined && owner !== work?.context.getValue(OWNER);
}

export function activeIds(frame: Frame | undefined): TraceIds | undefined {
  const ids = trace.getSpanContext(activeContext(frame));
  return ids !== undefined && isSpanContextValid(ids) ? ids : undefined;
}

export function bindToTrace<T>(frame: Frame, work: () => T): () => T {
  const bound = traceOf(frame)?.context ?? withServerSpan(context.active());
  return () => context.with(bound, work);
}

/** For a request without `tracing()`, whose span an instrumentation has made. */
function withServerSpan(active: Context): Context {
  const span = getRPCMetadata(active)?.span;
  return span === undefined ? active : trace.setSpan(active, span);
}

export function captureSpan(frame: Frame | undefined): <T>(work: () => T) => T {
  const captured = activeContext(frame);
  return (work) => context.with(captured, work);
}
