import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { Redactor } from '@koa-lantern/redact';
import type { Attributes } from '@opentelemetry/api';
import type * as Resources from '@opentelemetry/resources';
import { maskAttributes, redactorsOf } from '../attributes/masking.js';
import type { TelemetrySettings } from '../settings.js';
import { load } from './load.js';

/** The SDK's process detector is not used: it copies the command line, with any password in it. */
export function createResource(
  settings: TelemetrySettings,
  redactor: Redactor | undefined,
): Resources.Resource {
  const sdk = load<typeof Resources>('resources');
  const named = Object.entries({
    'service.name': settings.serviceName,
    'service.namespace': settings.serviceNamespace,
    'service.version': settings.serviceVersion,
  });
  const attributes: Attributes = {
    ...sdk.defaultResource().attributes,
    // Without it, the counters of two instances would overwrite one another.
    'service.instance.id': randomUUID(),
    'host.name': hostname(),
    'process.pid': process.pid,
    'process.runtime.name': 'nodejs',
    'process.runtime.version': process.versions.node,
    ...sdk.detectResources({ detectors: [sdk.envDetector] }).attributes,
    ...settings.resourceAttributes,
    ...Object.fromEntries(named.filter(([, value]) => value !== undefined)),
  };
  maskAttributes(redactorsOf(undefined, redactor), attributes);
  return sdk.resourceFromAttributes(attributes);
}
