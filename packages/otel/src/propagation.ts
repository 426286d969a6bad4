import { propagation, type TextMapPropagator } from '@opentelemetry/api';
import { W3CTraceContextPropagator } from '@opentelemetry/core';

const traceContext = new W3CTraceContextPropagator();
let isOff = false;

/** The registered propagator. Without one, W3C trace context still crosses services. */
export function propagator(): TextMapPropagator {
  return propagation.fields().length > 0 || isOff ? propagation : traceContext;
}

/** For `OTEL_PROPAGATORS=none`. */
export function setPropagationOff(off: boolean): void {
  isOff = off;
}
