import type { Redactor } from '@koa-lantern/redact';
import type { Resource } from '@opentelemetry/resources';
import type * as LogsSdk from '@opentelemetry/sdk-logs';
import type * as MetricsSdk from '@opentelemetry/sdk-metrics';
import type * as TraceSdk from '@opentelemetry/sdk-trace';
import { ExportResultCode } from '../api.js';
import { warn } from '../faults.js';
import { EnrichingLogProcessor } from '../logs/enriching-processor.js';
import { keepErrors } from '../logs/keep-errors.js';
import { maskingView } from '../metrics/masking.js';
import { loadSdk } from '../peers.js';
import type { Providers } from '../signals.js';
import { RedactingSpanProcessor } from '../spans/redacting-processor.js';
import { watchDrops } from './drops.js';
import type { Exporters, Signal } from './exporters.js';
import { LengthLimit } from './length-limit.js';
import { createResource } from './resource.js';
import { createSampler } from './sampler.js';
import { wholeNumber } from './variables.js';

interface Common {
  exporters: Exporters;
  /** Made on first use: beside an app's own SDK, there may be nothing to set up. */
  resource(): Resource;
  redactor: Redactor | undefined;
  /** Gets the processors' own counts, among them what a full queue has dropped. */
  selfObsMeterProvider?: MetricsSdk.MeterProvider;
}

/** Sets the SDK up for the `wanted` signals. It reads few of the standard variables itself. */
export function createProviders(
  wanted: Record<Signal, boolean>,
  exporters: Exporters,
  redactor: Redactor | undefined,
): Providers {
  const { traces, metrics, logs } = wanted;
  let resource: Resource | undefined;
  const common: Common = {
    exporters,
    redactor,
    resource: () => (resource ??= createResource(exporters.settings, redactor)),
  };
  const meterProvider = metrics && createMeterProvider(common);
  common.selfObsMeterProvider = meterProvider || undefined;
  try {
    return {
      meterProvider,
      // Also with no exporter: the ids still go on log lines and outbound calls.
      tracerProvider: traces && createTracerProvider(common),
      loggerProvider: logs ? createLoggerProvider(common) : undefined,
    };
  } catch (error) {
    // Its reader's timer is running already, and nobody gets a handle to stop it.
    exporters.abandoned = true;
    common.selfObsMeterProvider?.shutdown().catch(() => {});
    throw error;
  }
}

function createMeterProvider(common: Common): MetricsSdk.MeterProvider | false {
  const { exporters, resource, redactor } = common;
  const exportIntervalMillis = wholeNumber(1, 'METRIC_EXPORT_INTERVAL') ?? 60_000;
  const timeout = wholeNumber(1, 'METRIC_EXPORT_TIMEOUT') ?? 30_000;
  const times = {
    exportIntervalMillis,
    exportTimeoutMillis: Math.min(timeout, exportIntervalMillis),
  };
  const chosen = exporters.for<MetricsSdk.PushMetricExporter>('metrics');
  if (chosen.length === 0) return false;
  for (const exporter of chosen) hideIdleCounts(exporter, exporters);
  const sdk = loadSdk<typeof MetricsSdk>('sdk-metrics');
  const options = { resource: resource(), views: [maskingView(redactor)] };
  const readers = chosen.map(
    (exporter) => new sdk.PeriodicExportingMetricReader({ exporter, ...times }),
  );
  return new sdk.MeterProvider({ ...options, readers });
}

/** Once the app's SDK has the metrics, the counts of our queues would show as a second service. */
function hideIdleCounts(exporter: MetricsSdk.PushMetricExporter, exporters: Exporters): void {
  const send = exporter.export.bind(exporter);
  exporter.export = (batch, done) => {
    if (!exporters.metricsTaken) return send(batch, done);
    const scopeMetrics = batch.scopeMetrics.filter(({ metrics }) =>
      metrics.some(({ descriptor }) => !descriptor.name.startsWith('otel.sdk.')),
    );
    if (scopeMetrics.length === 0) return done({ code: ExportResultCode.SUCCESS });
    send({ ...batch, scopeMetrics }, done);
  };
}

function createTracerProvider(common: Common): TraceSdk.TracerProvider {
  const { exporters, resource, redactor } = common;
  const sdk = loadSdk<typeof TraceSdk>('sdk-trace');
  const batching = batchOptions('BSP', 'spans', common);
  const cutters = lengthLimits('SPAN');
  const senders = exporters
    .for<TraceSdk.SpanExporter>('traces')
    .map((exporter) => new sdk.BatchSpanProcessor({ exporter, ...batching }));
  return new sdk.TracerProvider({
    resource: resource(),
    sampler: createSampler(sdk, exporters.settings.sampleRate),
    spanLimits: {
      ...attributeLimits('SPAN'),
      eventCountLimit: wholeNumber(0, 'SPAN_EVENT_COUNT_LIMIT'),
      linkCountLimit: wholeNumber(0, 'SPAN_LINK_COUNT_LIMIT'),
    },
    spanProcessors:
      senders.length > 0 ? [new RedactingSpanProcessor({ redactor }), ...cutters, ...senders] : [],
  });
}

function createLoggerProvider(common: Common): LogsSdk.LoggerProvider | undefined {
  const { exporters, resource, redactor } = common;
  const { logAttributes: attributes, logHeaders: headers } = exporters.settings;
  const enriching = new EnrichingLogProcessor({ attributes, headers, redactor });
  const batching = batchOptions('BLRP', 'log records', common);
  const cutters = lengthLimits('LOGRECORD');
  const chosen = exporters.for<LogsSdk.LogRecordExporter>('logs');
  if (chosen.length === 0) return undefined;
  const sdk = loadSdk<typeof LogsSdk>('sdk-logs');
  const senders = chosen.map(
    (exporter) => new sdk.BatchLogRecordProcessor({ exporter, ...batching }),
  );
  const provider = new sdk.LoggerProvider({
    resource: resource(),
    logRecordLimits: attributeLimits('LOGRECORD'),
    processors: [enriching, ...cutters, ...senders],
  });
  keepErrors(provider);
  return provider;
}

function batchOptions(prefix: string, things: string, { selfObsMeterProvider }: Common): object {
  const message =
    `OpenTelemetry: ${things} were dropped, because their queue was full. If the collector ` +
    `keeps up, raise OTEL_${prefix}_MAX_QUEUE_SIZE.`;
  return {
    selfObsMeterProvider: watchDrops(selfObsMeterProvider, () => warn(prefix, message)),
    scheduledDelayMillis: wholeNumber(0, `${prefix}_SCHEDULE_DELAY`),
    exportTimeoutMillis: wholeNumber(1, `${prefix}_EXPORT_TIMEOUT`),
    maxQueueSize: wholeNumber(1, `${prefix}_MAX_QUEUE_SIZE`),
    maxExportBatchSize: wholeNumber(1, `${prefix}_MAX_EXPORT_BATCH_SIZE`),
  };
}

function attributeLimits(prefix: string): object {
  return {
    attributeCountLimit: attributeLimit(0, prefix, 'COUNT'),
    attributeValueLengthLimit: Infinity,
  };
}

function lengthLimits(prefix: string): LengthLimit[] {
  const limit = attributeLimit(1, prefix, 'VALUE_LENGTH');
  return limit === undefined ? [] : [new LengthLimit(limit)];
}

function attributeLimit(min: number, prefix: string, name: string): number | undefined {
  return wholeNumber(min, `${prefix}_ATTRIBUTE_${name}_LIMIT`, `ATTRIBUTE_${name}_LIMIT`);
}
