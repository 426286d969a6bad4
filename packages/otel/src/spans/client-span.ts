import { AROUND, currentFrame, type Surroundable } from '@koa-lantern/context/internal';
import type { FetchMessage } from '@koa-lantern/logging/internal';
import type { Context } from '@opentelemetry/api';
import { context, SpanKind, suppressTracing, trace } from '../api.js';
import { methodAttributes, serverAttributes, spanName } from '../attributes/http.js';
import { maskUrl, maskValue, redactorsOf } from '../attributes/masking.js';
import { kindOf } from '../faults.js';
import { propagator } from '../propagation.js';
import { activeContext, signalsOf } from '../work-trace.js';
import { recordFailure, setMasked } from './outcome.js';

export type SpanEnd = ((failed: boolean, error: unknown) => void) | undefined;

/** A span for one call of `createFetch`, until the response's headers have come. */
export function startClientSpan(call: FetchMessage & Surroundable): SpanEnd {
  const frame = currentFrame();
  const { tracer, redactor } = signalsOf(frame);
  if (tracer === undefined || !/^https?:$/.test(call.url.protocol)) return undefined;
  const redactors = redactorsOf(frame, redactor, call.redactor);
  const attributes = Object.assign(methodAttributes(call.method), serverAttributes(call.url));
  attributes['server.address'] = maskValue(redactors, attributes['server.address']!);
  attributes['url.full'] = maskUrl(redactors, call.url.href);
  const parent = activeContext(frame);
  const span = tracer.startSpan(
    spanName(call.method),
    { kind: SpanKind.CLIENT, attributes },
    parent,
  );
  setMasked(span, attributes);
  const inner = trace.setSpan(parent, span);
  if (call.propagates) propagate(inner, call.headers);
  // An instrumentation of fetch would add a second span, and a second `traceparent`.
  const around = <T>(work: () => T): T => context.with(suppressTracing(inner), work);
  call[AROUND] = around;

  return (failed, error) => {
    try {
      const { status = 0 } = call;
      if (!failed) setMasked(span, { 'http.response.status_code': status });
      if (status >= 400) recordFailure(span, redactors, String(status), undefined);
      // The caller's own change of mind is no failure.
      else if (failed && (error as Error | undefined)?.name !== 'AbortError') {
        recordFailure(span, redactors, typeOfFailure(error), error);
      }
    } finally {
      span.end();
    }
  };
}

/** fetch wraps every network error in one TypeError. */
function typeOfFailure(error: unknown): string {
  return kindOf((error instanceof TypeError && error.cause) || error);
}

/** A caller that sets `traceparent` has its own trace in mind. */
function propagate(inner: Context, headers: Headers): void {
  if (headers.has('traceparent')) return;
  propagator().inject(inner, headers, {
    set(carrier: Headers, name, value) {
      // A `tracestate` belongs to the `traceparent` that it came with.
      if (name === 'traceparent') carrier.delete('tracestate');
      if (!carrier.has(name)) carrier.set(name, value);
    },
  });
}
