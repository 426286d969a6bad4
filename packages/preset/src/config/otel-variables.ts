import type { Values } from './reader.js';
import type { Environment } from './variables.js';

const BY_VARIABLE = {
  serviceName: 'OTEL_SERVICE_NAME',
  endpoint: 'OTEL_EXPORTER_OTLP_ENDPOINT',
  protocol: 'OTEL_EXPORTER_OTLP_PROTOCOL',
  sampleRate: 'OTEL_TRACES_SAMPLER',
};

const BY_ATTRIBUTE = {
  serviceName: 'service.name',
  serviceNamespace: 'service.namespace',
  serviceVersion: 'service.version',
};

/** Removes what a standard variable says too, since `startTelemetry` would prefer the setting. */
export function yieldToOtelVariables(telemetry: Values | undefined, env: Environment): void {
  if (telemetry === undefined) return;
  const attributes = new Set(
    (env.OTEL_RESOURCE_ATTRIBUTES ?? '')
      .split(',')
      .map((pair) => pair.split('=').map((half) => half.trim()))
      .filter(([, value]) => value)
      .map(([name]) => name!),
  );
  if (env.OTEL_SERVICE_NAME?.trim()) attributes.add(BY_ATTRIBUTE.serviceName);

  for (const [setting, variable] of Object.entries(BY_VARIABLE)) {
    if (env[variable]?.trim()) delete telemetry[setting];
  }
  for (const [setting, attribute] of Object.entries(BY_ATTRIBUTE)) {
    if (attributes.has(attribute)) delete telemetry[setting];
  }
  for (const name of attributes)
    delete (telemetry.resourceAttributes as Values | undefined)?.[name];
}
