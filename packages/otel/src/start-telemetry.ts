import { checkOptions, is, optionError, type Check } from '@koa-lantern/context/internal';
import { isRedactor } from '@koa-lantern/logging/internal';
import type { Redactor } from '@koa-lantern/redact';
import type { MeterProvider, TracerProvider } from '@opentelemetry/api';
import { isHeaderChoice } from './attributes/headers.js';
import { flushOnExit } from './exit.js';
import { Flusher } from './flusher.js';
import { isAttributeValues } from './logs/enriching-processor.js';
import { observe, observeLines } from './observe.js';
import { Exporters, EXPORTERS, isEndpoint, PROTOCOLS } from './sdk/exporters.js';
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
 * a log record; `tracing()` makes the server spans.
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
  const { providers, exporters } = choose(options);
  const unregister = exporters && started.length === 0 ? register(providers) : undefined;
  const signals = new Signals(providers, options.redactor, exporters !== undefined);
  started.push(signals);
  observe();
  const ignoreLines = signals.logger && observeLines(signals);

  const running = Object.values(providers).filter(Boolean) as object[];
  const flusher = new Flusher(running, exporters, options.flushTimeoutMs ?? 5000);
  let stopped: Promise<boolean> | undefined;

  async function stop(): Promise<boolean> {
    const sent = await flusher.run(exporters ? 'shutdown' : 'forceFlush');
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
  const sends = (exporters?.all ?? running).length > 0;
  const unwatch = sends && options.flushOnExit !== false ? flushOnExit(telemetry) : undefined;
  return telemetry;
}

function choose(options: TelemetryOptions): { providers: Providers; exporters?: Exporters } {
  const { tracerProvider, meterProvider, loggerProvider } = options;
  const { traces = true, metrics = true, logs = true } = options;
  if (tracerProvider ?? meterProvider ?? loggerProvider) {
    const idle = Object.entries(options).find(
      ([name, value]) => name in SDK_CHECKS && value !== undefined,
    );
    if (idle !== undefined) {
      throw optionError(
        `startTelemetry: "${idle[0]}" has no effect beside your own providers. Set it in your SDK.`,
      );
    }
    return {
      providers: {
        tracerProvider: traces && tracerProvider,
        meterProvider: metrics && meterProvider,
        loggerProvider: logs ? loggerProvider : undefined,
      },
    };
  }
  if (variable('SDK_DISABLED')?.text.toLowerCase() === 'true') {
    return { providers: { tracerProvider: false, meterProvider: false } };
  }
  const exporters = new Exporters(options);
  return { providers: createProviders(exporters, options.redactor), exporters };
}
