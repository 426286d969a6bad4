import type { ProxyTracerProvider } from '@opentelemetry/api';
import { api, createNoopMeter, metrics, trace } from '../api.js';
import { loadLogsApi } from '../peers.js';
import { SCOPE, type LogProvider, type Providers } from '../signals.js';

/** On a provider that `startTelemetry` has registered, of whichever installed copy. */
export const OURS = Symbol.for('koa-lantern.own-provider.v1');

export interface LogsApi {
  getLoggerProvider(): LogProvider;
  disable(): void;
}

/** The providers that the app has registered with the API. */
export function appProviders(): Providers {
  const proxy = trace.getTracerProvider() as ProxyTracerProvider;
  const meterProvider = metrics.getMeterProvider();
  const found = Object.entries({
    tracerProvider: proxy.getDelegateTracer(SCOPE) && proxy.getDelegate(),
    meterProvider: meterProvider.getMeter(SCOPE) !== createNoopMeter() && meterProvider,
    // The stand-ins of the logs API differ between its versions, but none can flush.
    loggerProvider: logsApis()
      .map((logs) => logs.getLoggerProvider())
      .find((provider) => 'forceFlush' in provider),
  });
  return Object.fromEntries(found.filter(([, provider]) => provider && !(OURS in provider)));
}

/** From API 1.10 on there are two places for a logger provider, and libraries use either. */
export function logsApis(): LogsApi[] {
  const modules = [api, loadLogsApi()] as ({ logs?: LogsApi } | undefined)[];
  return modules.flatMap((module) => module?.logs ?? []);
}
