import { createHash } from 'node:crypto';
import type { Context } from 'koa';

export interface Resource {
  type: string;
  body: Buffer;
  etag: string;
}

export function resource(type: string, content: string | Buffer): Resource {
  const body = Buffer.from(content);
  // Weak, because a middleware above may compress the body.
  return { type, body, etag: `W/"${createHash('sha256').update(body).digest('base64url')}"` };
}

/** Browsers keep it and ask each time, so that a new release shows at once. */
export function sendResource(ctx: Context, { type, body, etag }: Resource): void {
  ctx.status = 200;
  ctx.set({ ETag: etag, 'Cache-Control': 'no-cache', 'X-Content-Type-Options': 'nosniff' });
  if (ctx.fresh) {
    ctx.status = 304;
    return;
  }
  ctx.type = type;
  ctx.body = body;
}

/** The relative URL of the root from a page at `path`. It holds behind any prefix. */
export function rootFrom(path: string): string {
  return '../'.repeat(Math.max(0, path.split('/').length - 2)) || './';
}

/** The path before koa-mount cut it. */
export function originalPath(ctx: Context): string {
  return ctx.originalUrl.replace(/^\w+:\/\/[^/]*|\?.*/gs, '');
}
