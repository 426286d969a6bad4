import type { IncomingMessage } from 'node:http';
import type { Http2ServerRequest } from 'node:http2';

/** Whether the request announces a body. One that is known to be empty does not count. */
export function hasBody(req: IncomingMessage): boolean {
  const length = req.headers['content-length'];
  if (length !== undefined) return Number(length) > 0;
  if (req.readableEnded && !req.readableDidRead) return false;
  if (req.httpVersionMajor < 2) return req.headers['transfer-encoding'] !== undefined;
  return !(req as unknown as Http2ServerRequest).stream.endAfterHeaders;
}
