import { AROUND, currentFrame, type Surroundable } from '@koa-lantern/context/internal';
import { context, isSpanContextValid, trace } from '@opentelemetry/api';
import { contextAttributes } from '../attributes/ambient.js';
import { redactorsOf } from '../attributes/masking.js';
import { kindOf } from '../faults.js';
import { activeContext, openTrace, signalsOf } from '../work-trace.js';
import type { SpanEnd } from './client-span.js';
import { recordFailure, setMasked } from './outcome.js';

/** A task begins a trace of its own: as a child, it would stretch its request's trace. */
export function startTaskSpan(task: { name: string; waitedMs: number } & Surroundable): SpanEnd {
  const frame = currentFrame();
  const signals = signalsOf(frame);
  const { tracer } = signals;
  if (frame === undefined || tracer === undefined) return undefined;
  const redactors = redactorsOf(frame, signals.redactor);
  const origin = activeContext(frame);
  const link = trace.getSpanContext(origin);
  const links = link && isSpanContextValid(link) ? [{ context: link }] : [];
  const span = tracer.startSpan(`task ${task.name}`, { root: true, links }, origin);
  setMasked(span, {
    ...contextAttributes(frame.context, redactors),
    'lantern.task.waited_ms': Math.round(task.waitedMs),
  });
  const work = openTrace(frame, signals, trace.setSpan(origin, span), redactors);
  task[AROUND] = (run) => context.with(work.context, run);

  return (failed, error) => {
    try {
      if (failed) recordFailure(span, redactors, kindOf(error), error);
    } finally {
      span.end();
    }
  };
}
