import { currentFrame } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import type { Attributes } from '@opentelemetry/api';
import type { ViewOptions } from '@opentelemetry/sdk-metrics';
import { maskAttributes, redactorsOf } from '../attributes/masking.js';

const known = new WeakSet<Attributes>();

/** Marks attributes of our own that hold nothing of a caller's, so that they skip the masking. */
export function harmless<Given extends Attributes>(attributes: Given): Given {
  known.add(attributes);
  return attributes;
}

/** Masks the attributes of every measurement. Those that become equal make one series. */
export function maskingView(redactor: Redactor | undefined): ViewOptions {
  function process(attributes: Attributes): Attributes {
    if (known.has(attributes)) return attributes;
    const masked = { ...attributes };
    maskAttributes(redactorsOf(currentFrame(), redactor), masked);
    return masked;
  }
  return { instrumentName: '*', attributesProcessors: [{ process }] };
}
