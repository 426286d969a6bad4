import * as api from '@opentelemetry/api';
import type * as AsyncHooks from '@opentelemetry/context-async-hooks';
import {
  CompositePropagator,
  diagLogLevelFromString,
  W3CBaggagePropagator,
  W3CTraceContextPropagator,
} from '@opentelemetry/core';
import { warn } from '../faults.js';
import { setPropagationOff } from '../propagation.js';
import type { LogProvider, Providers } from '../signals.js';
import { load, loadIfInstalled } from './load.js';
import { variable } from './variables.js';

interface LogsApi {
  logs?: { setGlobalLoggerProvider(provider: LogProvider): unknown; disable(): void };
}

const PROBE = api.createContextKey('koa-lantern: probe');

/**
 * Registers the providers with the API, for the app's own spans and for instrumentations. What the
 * app has registered stays. Gives the function that undoes it.
 */
export function register({ tracerProvider, meterProvider, loggerProvider }: Providers): () => void {
  const undo: (() => void)[] = [];
  if (!hasContextManager()) {
    const sdk = load<typeof AsyncHooks>('context-async-hooks');
    api.context.setGlobalContextManager(new sdk.AsyncLocalStorageContextManager().enable());
  }
  if (
    api.propagation.fields().length === 0 &&
    api.propagation.setGlobalPropagator(createPropagator())
  ) {
    undo.push(() => (api.propagation.disable(), setPropagationOff(false)));
  }
  if (tracerProvider && api.trace.setGlobalTracerProvider(tracerProvider)) {
    undo.push(() => api.trace.disable());
  }
  if (meterProvider && api.metrics.setGlobalMeterProvider(meterProvider)) {
    undo.push(() => api.metrics.disable());
  }
  if (loggerProvider) undo.push(...registerLogs(loggerProvider));
  const level = diagLogLevelFromString(variable('LOG_LEVEL')?.text);
  if (level !== undefined) api.diag.setLogger(new api.DiagConsoleLogger(), level);
  return () => undo.forEach((step) => step());
}

/** From API 1.10 on there are two places, and libraries use either. */
function registerLogs(provider: LogProvider): (() => void)[] {
  return [api as LogsApi, loadIfInstalled<LogsApi>('api-logs') ?? {}].flatMap(({ logs }) => {
    const outcome = logs?.setGlobalLoggerProvider(provider);
    return outcome === true || outcome === provider ? [() => logs!.disable()] : [];
  });
}

function hasContextManager(): boolean {
  const marked = api.ROOT_CONTEXT.setValue(PROBE, true);
  return api.context.with(marked, () => api.context.active() === marked);
}

function createPropagator(): api.TextMapPropagator {
  const names = (variable('PROPAGATORS')?.text ?? 'tracecontext,baggage')
    .toLowerCase()
    .split(/\s*,\s*/);
  // A platform may set the variable for all its services, so this does not stop the start.
  if (names.some((name) => !['tracecontext', 'baggage', 'none'].includes(name))) {
    const advice = 'To use another, register it with the API before startTelemetry().';
    warn('propagators', `OTEL_PROPAGATORS: only tracecontext and baggage are built in. ${advice}`);
  }
  setPropagationOff(names.includes('none'));
  return new CompositePropagator({
    propagators: [
      ...(names.includes('tracecontext') ? [new W3CTraceContextPropagator()] : []),
      ...(names.includes('baggage') ? [new W3CBaggagePropagator()] : []),
    ],
  });
}
