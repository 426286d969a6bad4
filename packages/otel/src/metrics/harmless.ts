import type { Attributes } from '@opentelemetry/api';

/** One is enough, since the SDK processes a measurement at once. A WeakSet makes GC slower. */
let marked: Attributes | undefined;

/**
 * Lets attributes of our own, which hold nothing of a caller's, skip the masking. The mark lasts
 * until the next call.
 */
export function harmless(attributes: Attributes): Attributes {
  return (marked = attributes);
}

export function isHarmless(attributes: Attributes): boolean {
  return attributes === marked;
}
