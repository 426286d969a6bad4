// For the other @koa-lantern packages, which pin this one's exact version. No public contract.
// It loads nothing of OpenTelemetry.
export type { Telemetry, TelemetrySettings, TracingOptions } from './settings.js';
