import type { TextMapPropagator } from '@opentelemetry/api';
import { propagation, W3CTraceContextPropagator } from './api.js';
import { variable } from './sdk/variables.js';

const traceContext = new W3CTraceContextPropagator();

/** The registered propagator. Without one, W3C trace context still crosses services. */
export function propagator(): TextMapPropagator {
  const isChosen = propagation.fields().length > 0 || propagatorNames().includes('none');
  return isChosen ? propagation : traceContext;
}

export function propagatorNames(): string[] {
  return (variable('PROPAGATORS')?.text ?? 'tracecontext,baggage').toLowerCase().split(/\s*,\s*/);
}
