export { telemetryDestination } from './logs/bridge.js';
export {
  EnrichingLogProcessor,
  type EnrichingLogProcessorOptions,
} from './logs/enriching-processor.js';
export type { Telemetry, TelemetrySettings, TracingOptions } from './settings.js';
export {
  RedactingSpanProcessor,
  type RedactingSpanProcessorOptions,
} from './spans/redacting-processor.js';
export { startTelemetry, type TelemetryOptions } from './start-telemetry.js';
export { tracing } from './tracing.js';
