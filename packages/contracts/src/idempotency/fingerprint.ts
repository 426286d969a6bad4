import { createHmac } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { finished } from 'node:stream/promises';
import { hasBody, lanternError } from '@koa-lantern/shared';
import type { Context } from 'koa';

type Hmac = ReturnType<typeof createHmac>;

/** What tells one request from another. */
export interface Fingerprint {
  target: string;
  /** `undefined` if the body does not arrive whole, or not within `timeoutMs`. */
  body(timeoutMs?: number): Promise<string | undefined>;
}

interface Parsed {
  body?: unknown;
  rawBody?: unknown;
  file?: unknown;
  files?: unknown;
}

/** Keyed by the idempotency key, which is not stored: a short body could be guessed from its hash. */
export async function fingerprintOf(
  ctx: Context,
  key: string,
  proof: string,
): Promise<Fingerprint> {
  const { req } = ctx;
  const target = createHmac('sha256', key)
    .update(JSON.stringify([ctx.method, ctx.originalUrl, proof]))
    .digest('base64');
  const hash = createHmac('sha256', key);
  if (hasBody(req) && !req.readableDidRead && !req.readableEnded) {
    return { target, body: watchBody(req, hash) };
  }
  await hashParsed(ctx, hash);
  const digest = hash.digest('base64');
  return { target, body: async () => digest };
}

async function hashParsed(ctx: Context, hash: Hmac): Promise<void> {
  const { body, rawBody, file, files } = ctx.request as Parsed;
  if (hasBody(ctx.req) && (body ?? rawBody ?? file ?? files) === undefined) {
    throw lanternError(
      'LANTERN_BODY_CONSUMED',
      'idempotency: the body has been read and is not at ctx.request.body. Mount idempotency() ' +
        'before the middleware that reads it.',
    );
  }
  // The text first: two large integers may be parsed to the same number.
  const given = rawBody ?? body ?? '';
  hash.update(typeof given === 'string' || Buffer.isBuffer(given) ? given : JSON.stringify(given));
  await hashUploads([file, files], hash);
}

/** Walks the files of @koa/multer and koa-body. Their names on disk differ with each upload. */
async function hashUploads(value: unknown, hash: Hmac): Promise<void> {
  if (typeof value !== 'object' || value === null) return;
  const { fieldname, originalname, originalFilename, mimetype, size, buffer, path, filepath } =
    value as Record<string, unknown>;
  if (typeof size === 'number') {
    hash.update(JSON.stringify([fieldname, originalname ?? originalFilename, mimetype, size]));
    const place = path ?? filepath;
    if (Buffer.isBuffer(buffer)) hash.update(buffer);
    else if (typeof place === 'string') {
      for await (const chunk of createReadStream(place)) hash.update(chunk as Buffer);
    }
    return;
  }
  for (const name of Object.keys(value).sort()) {
    await hashUploads(Reflect.get(value, name), hash.update(JSON.stringify(name)));
  }
}

/** Hashes the body as whoever comes next reads it. A `data` listener would set it flowing. */
function watchBody(req: IncomingMessage, hash: Hmac): Fingerprint['body'] {
  const emit = req.emit as (...event: unknown[]) => boolean;
  let digest: string | undefined;
  req.emit = function (this: IncomingMessage, ...event: unknown[]): boolean {
    const [name, chunk] = event;
    if (name === 'end') digest ??= hash.digest('base64');
    if (name === 'data' && digest === undefined) {
      if (typeof chunk === 'string') hash.update(chunk, req.readableEncoding ?? 'utf8');
      else hash.update(chunk as Buffer);
    }
    return emit.apply(this, event);
  };
  return async (timeoutMs) => {
    if (digest !== undefined) return digest;
    if (req.readableFlowing === null) req.resume();
    const signal = timeoutMs === undefined ? undefined : AbortSignal.timeout(timeoutMs);
    // A body that breaks off has no digest, which says all that is needed.
    await finished(req, { signal, cleanup: true }).catch(() => {});
    return digest;
  };
}
