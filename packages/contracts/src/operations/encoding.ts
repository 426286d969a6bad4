import { CodedError } from '@koa-lantern/result';
import type { Context } from 'koa';
import { notUtf8 } from '../messages.js';

/**
 * A parser puts U+FFFD for bytes that are not UTF-8, and the damaged text would be stored. The
 * character takes three bytes, so the body's length tells one that was really sent.
 */
export function checkEncoding(ctx: Context): void {
  const { rawBody } = ctx.request as { rawBody?: unknown };
  if (typeof rawBody !== 'string' || !rawBody.includes('\uFFFD')) return;
  const isPlain = /^(?:identity)?$/i.test(ctx.get('Content-Encoding'));
  if (isPlain && Buffer.byteLength(rawBody) === ctx.request.length) return;
  throw encodingError(ctx);
}

export function encodingError(ctx: Context): Error {
  return new CodedError(notUtf8(ctx), { code: 'ERR-REQ-001', status: 400 });
}
