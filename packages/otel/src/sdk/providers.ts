import type { Redactor } from '@koa-lantern/redact';
import type { Resource } from '@opentelemetry/resources';
import type * as LogsSdk from '@opentelemetry/sdk-logs';
import type * as MetricsSdk from '@opentelemetry/sdk-metrics';
import type * as TraceSdk from '@opentelemetry/sdk-trace';
import { EnrichingLogProcessor } from '../logs/enriching-processor.js';
import { keepErrors } from '../logs/keep-errors.js';
import type { Providers } from '../signals.js';
import { RedactingSpanProcessor } from '../spans/redacting-processor.js';
import type { Exporters } from './exporters.js';
import { load } from './load.js';
import { createResource } from './resource.js';
import { createSampler } from './sampler.js';
import { wholeNumber } from './variables.js';

interface Common {
  exporters: Exporters;
  resource: Resource;
  redactor: Redactor | undefined;
  /** Gets the processors' own counts, among them what a full queue has dropped. */
  selfObsMeterProvider?: MetricsSdk.MeterProvider;
}

/** Sets the SDK up. It reads few of the standard variables itself. */
export function createProviders(exporters: Exporters, redactor: Redactor | undefined): Providers {
  const { traces = true, metrics = true, logs = true } = exporters.settings;
  const common: Common = {
    exporters,
    redactor,
    resource: createResource(exporters.settings, redactor),
  };
  const meterProvider = metrics && createMeterProvider(common);
  common.selfObsMeterProvider = meterProvider || undefined;
  return {
    meterProvider,
    // Also with no exporter: the ids still go on log lines and outbound calls.
    tracerProvider: traces && createTracerProvider(common),
    loggerProvider: logs ? createLoggerProvider(common) : undefined,
  };
}

function createMeterProvider({ exporters, resource }: Common): MetricsSdk.MeterProvider | false {
  const exportIntervalMillis = wholeNumber(1, 'METRIC_EXPORT_INTERVAL') ?? 60_000;
  const timeout = wholeNumber(1, 'METRIC_EXPORT_TIMEOUT') ?? 30_000;
  const times = {
    exportIntervalMillis,
    exportTimeoutMillis: Math.min(timeout, exportIntervalMillis),
  };
  const chosen = exporters.for<MetricsSdk.PushMetricExporter>('metrics');
  if (chosen.length === 0) return false;
  const sdk = load<typeof MetricsSdk>('sdk-metrics');
  const readers = chosen.map(
    (exporter) => new sdk.PeriodicExportingMetricReader({ exporter, ...times }),
  );
  return new sdk.MeterProvider({ resource, readers });
}

function createTracerProvider(common: Common): TraceSdk.TracerProvider {
  const { exporters, resource, redactor } = common;
  const sdk = load<typeof TraceSdk>('sdk-trace');
  const batching = batchOptions('BSP', common);
  const senders = exporters
    .for<TraceSdk.SpanExporter>('traces')
    .map((exporter) => new sdk.BatchSpanProcessor({ exporter, ...batching }));
  return new sdk.TracerProvider({
    resource,
    sampler: createSampler(sdk, exporters.settings.sampleRate),
    spanLimits: {
      ...attributeLimits('SPAN'),
      eventCountLimit: wholeNumber(0, 'SPAN_EVENT_COUNT_LIMIT'),
      linkCountLimit: wholeNumber(0, 'SPAN_LINK_COUNT_LIMIT'),
    },
    spanProcessors:
      senders.length > 0 ? [new RedactingSpanProcessor({ redactor }), ...senders] : [],
  });
}

function createLoggerProvider(common: Common): LogsSdk.LoggerProvider | undefined {
  const { exporters, resource, redactor } = common;
  const { logAttributes: attributes, logHeaders: headers } = exporters.settings;
  const enriching = new EnrichingLogProcessor({ attributes, headers, redactor });
  const batching = batchOptions('BLRP', common);
  const chosen = exporters.for<LogsSdk.LogRecordExporter>('logs');
  if (chosen.length === 0) return undefined;
  const sdk = load<typeof LogsSdk>('sdk-logs');
  const senders = chosen.map(
    (exporter) => new sdk.BatchLogRecordProcessor({ exporter, ...batching }),
  );
  const provider = new sdk.LoggerProvider({
    resource,
    logRecordLimits: attributeLimits('LOGRECORD'),
    processors: [enriching, ...senders],
  });
  keepErrors(provider);
  return provider;
}

function batchOptions(prefix: string, { selfObsMeterProvider }: Common): object {
  return {
    selfObsMeterProvider,
    scheduledDelayMillis: wholeNumber(0, `${prefix}_SCHEDULE_DELAY`),
    exportTimeoutMillis: wholeNumber(1, `${prefix}_EXPORT_TIMEOUT`),
    maxQueueSize: wholeNumber(1, `${prefix}_MAX_QUEUE_SIZE`),
    maxExportBatchSize: wholeNumber(1, `${prefix}_MAX_EXPORT_BATCH_SIZE`),
  };
}

function attributeLimits(prefix: string): object {
  const limit = (min: number, name: string): number | undefined =>
    wholeNumber(min, `${prefix}_ATTRIBUTE_${name}_LIMIT`, `ATTRIBUTE_${name}_LIMIT`);
  return {
    attributeCountLimit: limit(0, 'COUNT'),
    attributeValueLengthLimit: limit(1, 'VALUE_LENGTH'),
  };
}
