/** Version 00 has four fields. A later one may have more. */
const TRACEPARENT =
  /^(?!ff|00-.{53})[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})([\da-f]{16})-[\da-f]{2}(?:$|-)/;

/** The ids in a W3C `traceparent` header, if it is valid. */
export function parseTraceparent(header: unknown): { traceId: string; spanId: string } | undefined {
  const match = typeof header === 'string' ? TRACEPARENT.exec(header) : null;
  return match ? { traceId: match[1]!, spanId: match[2]! } : undefined;
}
