import {
  AROUND,
  currentFrame,
  type Surroundable,
  type TraceIds,
} from '@koa-lantern/context/internal';
import type { Attributes, Context, SpanOptions } from '@opentelemetry/api';
import { context, isSpanContextValid, ROOT_CONTEXT, SpanKind, trace, TraceFlags } from '../api.js';
import { contextAttributes } from '../attributes/ambient.js';
import { redactorsOf } from '../attributes/masking.js';
import { kindOf } from '../faults.js';
import { activeContext, openTrace, signalsOf } from '../work-trace.js';
import type { SpanEnd } from './client-span.js';
import { recordFailure, setMasked } from './outcome.js';
import type { Redactor } from '@koa-lantern/redact';

interface Work extends Surroundable {
  /** That of its log lines. */
  redactor?: Redactor;
}

export function startTaskSpan(task: Work & { name: string; waitedMs: number }): SpanEnd {
  const attributes = { 'lantern.task.waited_ms': Math.round(task.waitedMs) };
  return startLinked(
    task,
    `task ${task.name}`,
    SpanKind.INTERNAL,
    activeContext(currentFrame()),
    attributes,
  );
}

export function startJobSpan(
  job: Work & { id: string; handler: string; attempt: number; origin?: TraceIds },
): SpanEnd {
  const link = job.origin && { ...job.origin, traceFlags: TraceFlags.NONE, isRemote: true };
  const origin = link ? trace.setSpanContext(ROOT_CONTEXT, link) : ROOT_CONTEXT;
  return startLinked(job, `job ${job.handler}`, SpanKind.CONSUMER, origin, {
    jobId: job.id,
    attempt: job.attempt,
  });
}

/** Later work begins a trace of its own: as a child, it would stretch its request's trace. */
function startLinked(
  work: Work,
  name: string,
  kind: SpanOptions['kind'],
  origin: Context,
  attributes: Attributes,
): SpanEnd {
  const frame = currentFrame();
  const signals = signalsOf(frame);
  const { tracer } = signals;
  if (frame === undefined || tracer === undefined) return undefined;
  const redactors = redactorsOf(frame, signals.redactor, work.redactor);
  const link = trace.getSpanContext(origin);
  const links = link && isSpanContextValid(link) ? [{ context: link }] : [];
  const span = tracer.startSpan(name, { root: true, kind, links }, origin);
  setMasked(span, { ...contextAttributes(frame.context, redactors), ...attributes });
  const opened = openTrace(frame, signals, trace.setSpan(origin, span), redactors);
  const around = <T>(run: () => T): T => context.with(opened.context, run);
  work[AROUND] = around;

  return (failed, error) => {
    try {
      if (failed) recordFailure(span, redactors, kindOf(error), error);
    } finally {
      span.end();
    }
  };
}
