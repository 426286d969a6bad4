import type { Redactor } from '@koa-lantern/redact';
import { checkOptions, is, isRedactor, optionError, type Check } from '@koa-lantern/shared';
import type { MeterProvider, TracerProvider } from '@opentelemetry/api';
import { isHeaderChoice } from './attributes/headers.js';
import { flushOnExit } from './exit.js';
import { warn } from './faults.js';
import { Flusher } from './flusher.js';
import { isAttributeValues } from './logs/enriching-processor.js';
import { observe, observeLines } from './observe.js';
import { appProviders } from './sdk/app-providers.js';
import { EXPORTERS, Exporters, isEndpoint, PROTOCOLS } from './sdk/exporters.js';
import { createProviders } from './sdk/providers.js';
import { register } from './sdk/register.js';
import { variable } from './sdk/variables.js';
import type { Telemetry, TelemetrySettings } from './settings.js';
import { Signals, SIGNALS, started, type LogProvider, type Providers } from './signals.js';

export interface TelemetryOptions extends TelemetrySettings {
  /** Applies as well as each logger's own. */
  redactor?: Redactor;
  /** With any of the three providers, no SDK is set up. Default: the registered one. */
  tracerProvider?: TracerProvider;
  /** Default: the registered one. */
  meterProvider?: MeterProvider;
  /** Default: none, and so no log records. */
  loggerProvider?: LogProvider;
}

/** These shape the SDK that we set up. */
const SDK_CHECKS = {
  serviceName: is.text,
  serviceNamespace: is.text,
  serviceVersion: is.text,
  resourceAttributes: isAttributeValues,
  exporter: is.oneOf(...EXPORTERS),
  // Checked apart, because the message would quote a password in it.
  endpoint: is.anything,
  protocol: is.oneOf(...PROTOCOLS),
  sampleRate: is.check(
    'a number from 0 to 1',
    (value) => typeof value === 'number' && value >= 0 && value <= 1,
  ),
  logAttributes: isAttributeValues,
  logHeaders: isHeaderChoice,
};

const CHECKS: Record<keyof TelemetryOptions, Check> = {
  ...SDK_CHECKS,
  traces: is.boolean,
  metrics: is.boolean,
  logs: is.boolean,
  flushTimeoutMs: is.integer(1, 2 ** 31 - 1),
  flushOnExit: is.boolean,
  redactor: isRedactor,
  tracerProvider: is.withMethods('a TracerProvider', 'getTracer'),
  meterProvider: is.withMethods('a MeterProvider', 'getMeter'),
  loggerProvider: is.withMethods('a LoggerProvider', 'getLogger'),
};

/**
 * Sends logs, spans and metrics to an OpenTelemetry collector. Every line of `createLogger` becomes
 * a log record; `tracing()` makes the server spans. A signal for which the app registers a provider
 * of its own goes there, unless `endpoint` or `exporter: 'console'` is given.
 *
 * @example
 * const telemetry = startTelemetry({ serviceName: 'orders' });
 * app.use(tracing());
 * // At shutdown, once the server has closed:
 * await telemetry.shutdown();
 */
export function startTelemetry(options: TelemetryOptions = {}): Telemetry {
  checkOptions('startTelemetry', options, CHECKS);
  if (options.endpoint !== undefined && !isEndpoint.accepts(options.endpoint)) {
    throw optionError(`startTelemetry: "endpoint" must be ${isEndpoint.expected}.`);
  }
  const { own, given, exporters } = choose(options);
  const signals = new Signals(own, options.redactor, exporters !== undefined);
  const flusher = new Flusher(present(own), exporters, options.flushTimeoutMs ?? 5000);
  let ignoreLines: (() => void) | undefined;
  let stopped: Promise<boolean> | undefined;

  function borrow(providers: Providers): void {
    signals.borrow(providers);
    if (exporters && providers.meterProvider) exporters.metricsTaken = true;
    for (const each of present(providers)) flusher.borrowed.add(each);
    ignoreLines ??= signals.logger && observeLines(signals);
  }

  const unregister =
    exporters && started.length === 0
      ? register(own, (registered) => borrow(usable(registered, options)))
      : undefined;
  started.push(signals);
  observe();
  borrow(given);

  async function stop(): Promise<boolean> {
    const sent = await flusher.run('shutdown');
    unwatch?.();
    ignoreLines?.();
    started.splice(started.indexOf(signals), 1);
    unregister?.();
    return sent;
  }

  const telemetry = {
    [SIGNALS]: signals,
    flush: () => stopped ?? flusher.run('forceFlush'),
    shutdown: () => (stopped ??= stop()),
  };
  const sends = (exporters?.all.length ?? 0) + flusher.borrowed.size > 0;
  const unwatch = sends && options.flushOnExit !== false ? flushOnExit(telemetry) : undefined;
  return telemetry;
}

interface Choice {
  /** Those that we set up. */
  own: Providers;
  /** Those of the app. */
  given: Providers;
  exporters?: Exporters;
}

function choose(options: TelemetryOptions): Choice {
  const { tracerProvider, meterProvider, loggerProvider } = options;
  const { traces = true, metrics = true, logs = true } = options;
  if (tracerProvider ?? meterProvider ?? loggerProvider) {
    const [idle] = sdkSettings(options);
    if (idle !== undefined) {
      throw optionError(
        `startTelemetry: "${idle}" has no effect beside your own providers. Set it in your SDK.`,
      );
    }
    const given = {
      tracerProvider: traces && tracerProvider,
      meterProvider: metrics && meterProvider,
      loggerProvider: logs ? loggerProvider : undefined,
    };
    return { own: {}, given };
  }
  if (variable('SDK_DISABLED')?.text.toLowerCase() === 'true') {
    return { own: { tracerProvider: false, meterProvider: false }, given: {} };
  }
  const given = usable(appProviders(), options);
  const wanted = {
    traces: traces && !given.tracerProvider,
    metrics: metrics && !given.meterProvider,
    logs: logs && !given.loggerProvider,
  };
  const exporters = new Exporters(options);
  return { own: createProviders(wanted, exporters, options.redactor), given, exporters };
}

/** Of the providers that the app has registered, those that get our signals. */
function usable(registered: Providers, options: TelemetryOptions): Providers {
  const { traces = true, metrics = true, logs = true, endpoint, exporter } = options;
  // These say where the signals are to go.
  if (endpoint !== undefined || exporter === 'console') return {};
  const { tracerProvider, meterProvider, loggerProvider } = registered;
  const providers = {
    ...(traces && tracerProvider && { tracerProvider }),
    ...(metrics && meterProvider && { meterProvider }),
    ...(logs && loggerProvider && { loggerProvider }),
  };
  const idle = sdkSettings(options).filter((name) => name !== 'exporter');
  if (idle.length > 0 && present(providers).length > 0) {
    const message =
      'startTelemetry: the providers that your app has registered are used, and these options ' +
      `do not apply to them: ${idle.join(', ')}. Set them in your SDK.`;
    warn('settings', message);
  }
  return providers;
}

function sdkSettings(options: TelemetryOptions): string[] {
  return Object.entries(options).flatMap(([name, value]) =>
    name in SDK_CHECKS && value !== undefined ? name : [],
  );
}

function present(providers: Providers): object[] {
  return Object.values(providers).filter(Boolean) as object[];
}
