export { logDestination } from './logs/bridge.js';
export { EnrichingLogProcessor, type EnrichingLogOptions } from './logs/enriching-processor.js';
export type { TelemetrySettings, TracingOptions } from './settings.js';
export { RedactingSpanProcessor, type RedactingSpanOptions } from './spans/redacting-processor.js';
export { startTelemetry, type Telemetry, type TelemetryOptions } from './start-telemetry.js';
export { tracing } from './tracing.js';
