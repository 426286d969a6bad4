import type { IncomingMessage } from 'node:http';
import type { Http2ServerRequest } from 'node:http2';
import { hasBody } from '@koa-lantern/shared';
import type { Context } from 'koa';
import type { BodyPolicy } from '../decide/body-policy.js';
import { recordParsedBody } from './parsed-body.js';
import { Recording, UNREAD, type SeenBody } from './recording.js';

type Chunk = Buffer | string | null;

/** Tells, at the end of the response, what was seen of the request's body. */
export type RequestTap = () => SeenBody;

/**
 * Watches the bytes that Node's parser pushes into the request. A `data` listener would start the
 * flow, and take them from a body parser that comes later.
 */
export function tapRequest(ctx: Context, policy: BodyPolicy): RequestTap | undefined {
  const { req } = ctx;
  if (!hasBody(req)) return undefined;
  const { headers } = req;
  const declared = headers['content-length'] ? Number(headers['content-length']) : undefined;
  const recording = new Recording(
    policy,
    headers['content-type'] ?? '',
    headers['content-encoding'],
  );
  if (req.readableDidRead) {
    const seen = recordParsedBody(ctx, recording, declared);
    return () => seen;
  }

  // An asynchronous middleware above us gives the first chunks time to arrive.
  if (req.readableLength > 0) {
    const { readableBuffer } = req as { readableBuffer?: Iterable<Chunk> };
    for (const chunk of readableBuffer ?? []) {
      if (chunk) recording.add(chunk, req.readableEncoding ?? undefined);
    }
    if (recording.size! < req.readableLength) return () => UNREAD;
  }
  recording.complete = req.complete;

  const { push } = req;
  function pushAndRecord(this: IncomingMessage, chunk: Chunk, encoding?: BufferEncoding): boolean {
    if (chunk === null) recording.complete = hasEnded(req, recording);
    else recording.add(chunk, encoding);
    return push.call(this, chunk, encoding);
  }
  req.push = pushAndRecord;

  return () => {
    if (declared !== undefined) recording.complete = recording.size === declared;
    return recording.complete || req.readableDidRead ? recording : UNREAD;
  };
}

/** An HTTP/2 request also ends when the client resets it, and when Node discards it unread. */
function hasEnded(req: IncomingMessage, { size }: Recording): boolean {
  if (req.httpVersionMajor < 2) return true;
  const { stream } = req as unknown as Http2ServerRequest;
  return stream.readableEnded && !stream.aborted && (size !== 0 || !stream.readableDidRead);
}
