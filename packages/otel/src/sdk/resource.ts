import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { unescape } from 'node:querystring';
import type { Redactor } from '@koa-lantern/redact';
import type { Attributes } from '@opentelemetry/api';
import type * as Resources from '@opentelemetry/resources';
import { maskAttributes, redactorsOf } from '../attributes/masking.js';
import { warn } from '../faults.js';
import { loadSdk } from '../peers.js';
import type { TelemetrySettings } from '../settings.js';
import { variable } from './variables.js';

/** The SDK's process detector is not used: it copies the command line, with any password in it. */
export function createResource(
  settings: TelemetrySettings,
  redactor: Redactor | undefined,
): Resources.Resource {
  const sdk = loadSdk<typeof Resources>('resources');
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
    ...fromVariables(sdk),
    ...settings.resourceAttributes,
    ...Object.fromEntries(named.filter(([, value]) => value !== undefined)),
  };
  maskAttributes(redactorsOf(undefined, redactor), attributes);
  return sdk.resourceFromAttributes(attributes);
}

/** For one bad pair the SDK drops the whole list, and says nothing. */
function fromVariables(sdk: typeof Resources): Attributes {
  const { attributes } = sdk.detectResources({ detectors: [sdk.envDetector] });
  const pairs = variable('RESOURCE_ATTRIBUTES')?.text.split(',') ?? [];
  const names = pairs.map((pair) => unescape(pair.split('=', 1)[0]!.trim()));
  // A platform may set the variable for all its services, so this does not stop the start.
  if (names.some((name) => name !== '' && !(name in attributes))) {
    const advice = 'Give name=value pairs of up to 255 characters, with , = and % percent-encoded.';
    warn('resource', `OTEL_RESOURCE_ATTRIBUTES cannot be read, and is ignored. ${advice}`);
  }
  return attributes;
}
