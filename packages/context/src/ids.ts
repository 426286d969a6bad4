import { randomUUID } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { RequestContext } from './request-context.js';

// Safe in a header, a log line, a URL and a shell word; covers UUIDs, ULIDs, base64 and AWS ids.
const WELL_FORMED = /^[\w.:=+/@-]{1,128}$/;
const TRACEPARENT =
  /^(?!ff)[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})[\da-f]{16}-[\da-f]{2}(?:$|-)/;

/** The value if it is fit to be an id, else `undefined`. */
export function wellFormedId(value: unknown): string | undefined {
  return typeof value === 'string' && WELL_FORMED.test(value) ? value : undefined;
}

/** The trace id of a valid W3C `traceparent` header. */
export function traceIdOf(traceparent: unknown): string | undefined {
  return typeof traceparent === 'string' ? TRACEPARENT.exec(traceparent)?.[1] : undefined;
}

/**
 * A context with the ids that `enrich()` gives by default, so that a line written before it runs
 * carries the same ids as those after.
 */
export function contextFromHeaders(headers: IncomingHttpHeaders): RequestContext {
  const requestId = wellFormedId(headers['x-request-id']) ?? randomUUID();
  const correlationId =
    wellFormedId(headers['x-correlation-id']) ?? traceIdOf(headers.traceparent) ?? requestId;
  return { requestId, correlationId };
}
