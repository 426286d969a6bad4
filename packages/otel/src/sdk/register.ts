import type {
  ContextManager,
  DiagLogLevel,
  MeterProvider,
  TextMapPropagator,
  TracerProvider,
} from '@opentelemetry/api';
import type * as AsyncHooks from '@opentelemetry/context-async-hooks';
import {
  api,
  CompositePropagator,
  W3CBaggagePropagator,
  W3CTraceContextPropagator,
} from '../api.js';
import { warn } from '../faults.js';
import libraries from '../libraries.cjs';
import { loadSdk } from '../peers.js';
import { propagatorNames } from '../propagation.js';
import type { LogProvider, Providers } from '../signals.js';
import { appProviders, logsApis, OURS, type LogsApi } from './app-providers.js';
import { GlobalSlot } from './global-slot.js';
import { relay } from './relay.js';
import { variable } from './variables.js';

type Api = typeof api & { logs: LogsApi };

const PROBE = api.createContextKey('koa-lantern: probe');

/**
 * Registers our providers with the API, for the app's own spans and for instrumentations. What the
 * app has registered stays, and what it registers later replaces ours and is told to `onProvider`.
 * Gives the function that undoes it.
 */
export function register(own: Providers, onProvider: (providers: Providers) => void): () => void {
  const apps = appProviders();
  const taken = (providers: Providers): void => {
    Object.assign(apps, providers);
    onProvider(providers);
  };
  const { tracerProvider, meterProvider, loggerProvider } = own;

  const manager = hasContextManager() ? undefined : registerContextManager();
  const propagator = new GlobalSlot<TextMapPropagator>(api.propagation, 'setGlobalPropagator');
  propagator.open(api.propagation.fields().length > 0 ? undefined : createPropagator());
  const traces = new GlobalSlot<TracerProvider>(api.trace, 'setGlobalTracerProvider', (given) =>
    taken({ tracerProvider: given }),
  ).open(
    tracerProvider ? relay(tracerProvider, 'getTracer', () => apps.tracerProvider) : undefined,
  );
  const meters = new GlobalSlot<MeterProvider>(api.metrics, 'setGlobalMeterProvider', (given) =>
    taken({ meterProvider: given }),
  ).open(meterProvider ? Object.assign(meterProvider, { [OURS]: true }) : undefined);
  const logs = logsApis().map((registry) =>
    new GlobalSlot<LogProvider>(registry, 'setGlobalLoggerProvider', (given) =>
      taken({ loggerProvider: given }),
    ).open(loggerProvider && relay(loggerProvider, 'getLogger', () => apps.loggerProvider)),
  );

  let isOpen = true;
  // The versions that have `logs` are those that have a second copy, for ES modules.
  if ('logs' in api) {
    void libraries.importApi().then((imported) => {
      const copy = imported as Api | undefined;
      if (!isOpen || copy === undefined || copy.trace === api.trace) return;
      manager?.watch(copy.context);
      propagator.watch(copy.propagation);
      meters.watch(copy.metrics);
      traces.moveTo(copy.trace);
      logs[0]!.moveTo(copy.logs);
    });
  }

  const level = diagLevel();
  // An SDK of the app's has chosen where diagnostics go.
  if (level !== undefined && Object.keys(apps).length === 0) {
    api.diag.setLogger(new api.DiagConsoleLogger(), level);
  }
  return () => {
    isOpen = false;
    for (const slot of [propagator, traces, meters, ...logs]) slot.close();
  };
}

/** Version 1 of @opentelemetry/core has no function for this. */
function diagLevel(): DiagLogLevel | undefined {
  const name = variable('LOG_LEVEL')?.text.toUpperCase();
  if (name === undefined) return undefined;
  const level: unknown = Reflect.get(api.DiagLogLevel, name);
  return typeof level === 'number' ? level : api.DiagLogLevel.INFO;
}

function hasContextManager(): boolean {
  const marked = api.ROOT_CONTEXT.setValue(PROBE, true);
  return api.context.with(marked, () => api.context.active() === marked);
}

/** It stays after a shutdown, for the work that is still under way. */
function registerContextManager(): GlobalSlot<ContextManager> {
  const sdk = loadSdk<typeof AsyncHooks>('context-async-hooks');
  const slot = new GlobalSlot<ContextManager>(api.context, 'setGlobalContextManager', () =>
    slot.close(),
  );
  return slot.open(new sdk.AsyncLocalStorageContextManager().enable());
}

function createPropagator(): TextMapPropagator {
  const names = propagatorNames();
  // A platform may set the variable for all its services, so this does not stop the start.
  if (names.some((name) => !['tracecontext', 'baggage', 'none'].includes(name))) {
    const advice = 'To use another, register it with the API before startTelemetry().';
    warn('propagators', `OTEL_PROPAGATORS: only tracecontext and baggage are built in. ${advice}`);
  }
  return new CompositePropagator({
    propagators: [
      ...(names.includes('tracecontext') ? [new W3CTraceContextPropagator()] : []),
      ...(names.includes('baggage') ? [new W3CBaggagePropagator()] : []),
    ],
  });
}
