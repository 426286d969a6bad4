import { Readable } from 'node:stream';
import type { Context } from 'koa';

/** How long a stream may keep the client, and the transaction, waiting. */
const MAX_STREAM_MS = 5000;

/** The kind lets a replay hand the middleware above the same sort of value as the handler did. */
export type BodyKind = 'unset' | 'null' | 'json' | 'text' | 'bytes';

export interface Body {
  kind: BodyKind;
  bytes: Buffer;
}

/** The reply's body, or `undefined` if it cannot be kept. The client gets all of it either way. */
export async function readBody(ctx: Context, maxBytes: number): Promise<Body | undefined> {
  if (ctx.respond === false || ctx.headerSent) return undefined;
  const stream = streamOf(ctx.body);
  if (stream === undefined) {
    const body = plainBody(ctx.body);
    return body.bytes.length <= maxBytes ? body : undefined;
  }
  if (ctx.type === 'text/event-stream') return undefined;
  const bytes = await buffer(ctx, stream(), maxBytes);
  return bytes && { kind: 'bytes', bytes };
}

function plainBody(body: unknown): Body {
  if (body === undefined) return { kind: 'unset', bytes: Buffer.alloc(0) };
  if (body === null) return { kind: 'null', bytes: Buffer.alloc(0) };
  if (Buffer.isBuffer(body)) return { kind: 'bytes', bytes: body };
  if (typeof body === 'string') return { kind: 'text', bytes: Buffer.from(body) };
  const text = JSON.stringify(body);
  const isStable = /^[[{]/.test(text) && JSON.stringify(JSON.parse(text)) === text;
  return { kind: isStable ? 'json' : 'text', bytes: Buffer.from(text) };
}

function streamOf(body: unknown): (() => Readable) | undefined {
  if (body instanceof Blob) return () => Readable.from(body.stream());
  if (body instanceof ReadableStream) return () => Readable.from(body);
  if (body instanceof Response) return () => Readable.from(body.body ?? []);
  if (body instanceof Readable) return () => body;
  const { pipe } = Object(body) as { pipe?: unknown };
  return typeof pipe === 'function' ? () => new Readable().wrap(body as Readable) : undefined;
}

async function buffer(
  ctx: Context,
  stream: Readable,
  maxBytes: number,
): Promise<Buffer | undefined> {
  const source = stream[Symbol.asyncIterator]() as AsyncIterator<string | Uint8Array>;
  const chunks: Buffer[] = [];
  let size = 0;
  let pending = source.next();
  let timer: NodeJS.Timeout | undefined;
  let isLate = false;

  async function fill(): Promise<boolean> {
    for (;;) {
      const { done, value } = await pending;
      if (isLate || done) return !isLate;
      chunks.push(Buffer.from(value));
      size += chunks.at(-1)!.length;
      pending = source.next();
      if (size > maxBytes) return false;
    }
  }

  async function* all(): AsyncGenerator<string | Uint8Array> {
    yield* chunks.splice(0);
    for (let next = await pending; !next.done; next = await source.next()) yield next.value;
  }

  const late = new Promise<false>((resolve) => {
    timer = setTimeout(() => ((isLate = true), resolve(false)), MAX_STREAM_MS);
  });
  if (await Promise.race([fill(), late]).finally(() => clearTimeout(timer))) {
    return (ctx.body = Buffer.concat(chunks));
  }
  // If it fails, `all` throws the error when it gets there.
  pending.catch(() => {});
  const length = ctx.res.getHeader('Content-Length');
  ctx.body = Readable.from(all(), { objectMode: false }).once('close', () => stream.destroy());
  if (length !== undefined) ctx.res.setHeader('Content-Length', length);
  return undefined;
}
