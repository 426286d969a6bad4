import { isUtf8 } from 'node:buffer';
import { CodedError } from '@koa-lantern/result';
import { hasBody } from '@koa-lantern/shared';
import type { Context } from 'koa';
import { messageOf } from '../messages.js';
import { encodingError } from './encoding.js';

/** An id and three flags. */
const MAX_BYTES = 16_384;

/** Body parsers pass over a DELETE by default, and its body may ask for a soft delete. */
export async function readDeleteBody(ctx: Context): Promise<void> {
  const { req } = ctx;
  if (ctx.method !== 'DELETE' || !hasBody(req) || req.readableDidRead || req.readableEnded) return;
  // `validate` refuses the other types.
  if (!ctx.is('application/json')) return;
  const refusal = (code: 'ERR-HTTP-413' | 'ERR-HTTP-415' | 'ERR-REQ-001', status: number): Error =>
    new CodedError(messageOf(ctx, code), { code, status });
  if (!/^(?:identity)?$/i.test(ctx.get('Content-Encoding'))) throw refusal('ERR-HTTP-415', 415);

  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of req.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MAX_BYTES) break;
    chunks.push(chunk);
  }
  if (size > MAX_BYTES) {
    req.resume();
    throw refusal('ERR-HTTP-413', 413);
  }
  const bytes = Buffer.concat(chunks);
  if (!isUtf8(bytes)) throw encodingError(ctx);
  try {
    // The decoder drops a byte-order mark, as body parsers do.
    const body: unknown = JSON.parse(new TextDecoder().decode(bytes) || '{}');
    Object.assign(ctx.request, { body });
  } catch {
    // The parser's own message quotes the input.
    throw refusal('ERR-REQ-001', 400);
  }
}
