import { currentFrame } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import type { Attributes } from '@opentelemetry/api';
import type { ViewOptions } from '@opentelemetry/sdk-metrics';
import { maskAttributes, redactorsOf } from '../attributes/masking.js';
import { isHarmless } from './harmless.js';

/** Masks the attributes of every measurement. Those that become equal make one series. */
export function maskingView(redactor: Redactor | undefined): ViewOptions {
  function process(attributes: Attributes): Attributes {
    if (isHarmless(attributes)) return attributes;
    const masked = { ...attributes };
    maskAttributes(redactorsOf(currentFrame(), redactor), masked);
    return masked;
  }
  return { instrumentName: '*', attributesProcessors: [{ process }] };
}
