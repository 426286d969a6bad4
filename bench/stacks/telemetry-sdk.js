import { register } from 'node:module';
import { OTLPLogExporter } from '@opentelemetry/exporter-logs-otlp-proto';
import { OTLPMetricExporter } from '@opentelemetry/exporter-metrics-otlp-proto';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-proto';
import { HttpInstrumentation } from '@opentelemetry/instrumentation-http';
import { KoaInstrumentation } from '@opentelemetry/instrumentation-koa';
import { PinoInstrumentation } from '@opentelemetry/instrumentation-pino';
import { BatchLogRecordProcessor } from '@opentelemetry/sdk-logs';
import { PeriodicExportingMetricReader } from '@opentelemetry/sdk-metrics';
import { NodeSDK } from '@opentelemetry/sdk-node';
import { BatchSpanProcessor } from '@opentelemetry/sdk-trace';

/**
 * The usual stack under the OpenTelemetry Node SDK, with all three signals and the SDK's defaults.
 * The variant is the JSON of `{ endpoint, ignoreLayersType }`.
 */
export async function createServer(destination, variant) {
  const { endpoint, ignoreLayersType } = JSON.parse(variant);
  const traces = new OTLPTraceExporter({ url: `${endpoint}/v1/traces` });
  const logs = new OTLPLogExporter({ url: `${endpoint}/v1/logs` });
  const metrics = new OTLPMetricExporter({ url: `${endpoint}/v1/metrics` });
  const spanProcessor = new BatchSpanProcessor({ exporter: traces });
  const logProcessor = new BatchLogRecordProcessor({ exporter: logs });
  const metricReader = new PeriodicExportingMetricReader({ exporter: metrics });

  // The instrumentations patch only the ES modules that are imported through this hook.
  register('@opentelemetry/instrumentation/hook.mjs', import.meta.url);
  new NodeSDK({
    serviceName: 'bench',
    spanProcessors: [spanProcessor],
    logRecordProcessors: [logProcessor],
    metricReaders: [metricReader],
    instrumentations: [
      new HttpInstrumentation(),
      new KoaInstrumentation({ ignoreLayersType }),
      new PinoInstrumentation(),
    ],
  }).start();
  const usual = await import('./usual.js');

  async function flushTelemetry() {
    await Promise.all([spanProcessor, logProcessor, metricReader].map((each) => each.forceFlush()));
    // The span processor does not wait for a batch that is under way.
    await traces.forceFlush();
  }
  return Object.assign(usual.createServer(destination), { flushTelemetry });
}
