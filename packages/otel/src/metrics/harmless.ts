import type { Attributes } from '@opentelemetry/api';

// Two installed copies share it, since one may count what the other's SDK receives.
const MARK = Symbol.for('koa-lantern.harmless-attributes.v1');
const globals = globalThis as { [MARK]?: { attributes: Attributes | undefined } };
/** One is enough, since the SDK processes a measurement at once. A WeakSet makes GC slower. */
const mark = (globals[MARK] ??= { attributes: undefined });

/**
 * Lets attributes of our own, which hold nothing of a caller's, skip the masking. The mark lasts
 * until the next call.
 */
export function harmless(attributes: Attributes): Attributes {
  return (mark.attributes = attributes);
}

export function isHarmless(attributes: Attributes): boolean {
  return attributes === mark.attributes;
}
