import type { Attributes, Span } from '@opentelemetry/api';
import { SpanStatusCode } from '../api.js';
import { exceptionAttributes } from '../attributes/exception.js';
import { maskValue, type Redactors } from '../attributes/masking.js';

/** What we have put on a span. To mask it again would change a `keyedHash`, and cost time. */
export const MASKED = Symbol.for('koa-lantern.masked-attributes.v1');

export interface MaskedHolder {
  [MASKED]?: Attributes;
}

/** The span keeps `attributes`. */
export function setMasked(span: Span, attributes: Attributes): void {
  span.setAttributes(attributes);
  const holder = span as MaskedHolder;
  holder[MASKED] = holder[MASKED] ? Object.assign(holder[MASKED], attributes) : attributes;
}

/** Unlike `recordException`, it masks the message and the stack. */
export function recordFailure(
  span: Span,
  redactors: Redactors,
  errorType: string,
  error: unknown,
): void {
  setMasked(span, { 'error.type': errorType });
  if (error === undefined) return void span.setStatus({ code: SpanStatusCode.ERROR });
  const attributes = exceptionAttributes(maskValue(redactors, error));
  span.addEvent('exception', attributes);
  span.setStatus({ code: SpanStatusCode.ERROR, message: attributes['exception.message'] });
}
