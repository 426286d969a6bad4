import { randomUUID } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { parseTraceparent } from '@koa-lantern/shared';
import type { RequestContext } from './request-context.js';

// Safe in a header, a log line, a URL and a shell word; covers UUIDs, ULIDs, base64 and AWS ids.
const ID_CHARACTERS = /^[\w.:=+/@-]+$/;
const LONGEST_ID = 128;

/** The value if it is fit to be an id, else `undefined`. */
export function wellFormedId(value: unknown): string | undefined {
  const fits = typeof value === 'string' && value.length <= LONGEST_ID;
  return fits && ID_CHARACTERS.test(value) ? value : undefined;
}

/**
 * A context with the ids that `enrich()` gives by default, so that a line written before it runs
 * carries the same ids as those after.
 */
export function contextFromHeaders(headers: IncomingHttpHeaders): RequestContext {
  // Node joins a UUID from twenty pieces. `toLowerCase` makes one string of it, which is quicker to read.
  const requestId = wellFormedId(headers['x-request-id']) ?? randomUUID().toLowerCase();
  const correlationId =
    wellFormedId(headers['x-correlation-id']) ??
    parseTraceparent(headers.traceparent)?.traceId ??
    requestId;
  return { requestId, correlationId };
}
