import type { OutgoingHttpHeaders } from 'node:http';
import zlib from 'node:zlib';
import type { Transform } from 'node:stream';
import { exchangeOf } from '@koa-lantern/context/internal';
import type { Context } from 'koa';
import type { Body, BodyKind } from './reply-body.js';

export const REPLAYED_HEADER = 'Idempotent-Replayed';

/** They belong to one connection, one request or one session, and not to the result. */
const NOT_REPLAYED =
  /^(?:set-cookie2?|authorization|(?:proxy-)?authentication-info|connection|keep-alive|transfer-encoding|trailer|upgrade|content-length|date|server-timing|x-response-time|x-request-id|x-correlation-id|trace(?:parent|state|response)|access-control-.*|(?:x-)?rate-?limit.*)$/;

const DECODERS: Record<string, (() => Transform) | undefined> = {
  gzip: zlib.createGunzip,
  deflate: zlib.createInflate,
  br: zlib.createBrotliDecompress,
  zstd: Reflect.get(zlib, 'createZstdDecompress') as (() => Transform) | undefined,
};

export interface StoredReply {
  /** The fingerprint of the request. */
  request: { target: string; body?: string };
  status: number;
  headers: Record<string, string | string[]>;
  /** Absent if the reply could not be kept. */
  body?: Body;
}

/** The headers that the handler has set. Middleware further up sets its own again on a replay. */
export function headersSince(ctx: Context, before: OutgoingHttpHeaders): StoredReply['headers'] {
  const { keptHeaders } = exchangeOf(ctx)!;
  const entries = Object.entries(ctx.res.getHeaders())
    .filter(([name]) => !NOT_REPLAYED.test(name) && !keptHeaders.includes(name))
    .filter(([name, value]) => name === 'content-type' || String(value) !== String(before[name]))
    .map(([name, value]) => [name, Array.isArray(value) ? value : String(value)] as const);
  return Object.fromEntries(entries);
}

/** One line of JSON, then the body's bytes. */
export function encode({ body, ...head }: StoredReply): Uint8Array {
  const line = Buffer.from(`${JSON.stringify({ ...head, kind: body?.kind })}\n`);
  return body === undefined ? line : Buffer.concat([line, body.bytes]);
}

export function decode(value: Uint8Array): StoredReply {
  const bytes = Buffer.from(value);
  const end = bytes.indexOf('\n');
  const { kind, ...head } = JSON.parse(bytes.toString('utf8', 0, end)) as StoredReply & {
    kind?: BodyKind;
  };
  return { ...head, body: kind && { kind, bytes: bytes.subarray(end + 1) } };
}

export function replay(
  ctx: Context,
  { status, headers }: StoredReply,
  { kind, bytes }: Body,
): void {
  if (kind === 'null') ctx.body = null;
  if (kind === 'json') ctx.body = JSON.parse(bytes.toString());
  if (kind === 'text') ctx.body = bytes.toString();
  if (kind === 'bytes') ctx.body = bytes;
  ctx.status = status;
  for (const [name, value] of Object.entries(headers)) {
    if (name === 'vary') ctx.vary(value);
    else ctx.set(name, value);
  }
  ctx.set(REPLAYED_HEADER, 'true');

  // A compressor below us has chosen for the first request, and the retry may accept less.
  const encoding = String(headers['content-encoding']);
  const decoder = Object.hasOwn(DECODERS, encoding) ? DECODERS[encoding] : undefined;
  if (decoder === undefined || ctx.acceptsEncodings(encoding)) return;
  ctx.remove('Content-Encoding');
  ctx.body = decoder().end(bytes);
}
