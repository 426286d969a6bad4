import type { Context } from 'koa';
import { describeRoute } from 'koa-lantern/openapi';
import { TAGS } from './docs.js';

const MAX_BYTES = 10 * 1024 * 1024;

export const echoes = describeRoute({
  tags: [TAGS.logging],
  summary: 'Send a body and get it back',
  description: 'The reply has your password as you sent it. The log masks it in both bodies.',
  body: {
    description: 'Any body of any content type, up to 10 MB.',
    example: { username: 'demo', password: 'storm-lantern-42' },
  },
  replies: {
    200: { description: 'The same bytes, with the same content type.', contentType: '*/*' },
    400: { description: 'Malformed JSON' },
    413: { description: `The limit is ${MAX_BYTES} bytes.` },
  },
});

/** Sends the body back byte for byte. JSON that cannot be parsed gets a 400, as in any API. */
export async function echo(ctx: Context): Promise<void> {
  const tooLarge = (): never =>
    ctx.throw(413, `The limit is ${MAX_BYTES} bytes.`, { headers: { Connection: 'close' } });
  if (ctx.request.length > MAX_BYTES) tooLarge();

  const chunks: Buffer[] = [];
  let size = 0;
  // To destroy the request would close the socket before the refusal is sent.
  for await (const chunk of ctx.req.iterator({ destroyOnReturn: false })) {
    size += chunks[chunks.push(chunk as Buffer) - 1]!.length;
    if (size > MAX_BYTES) tooLarge();
  }
  const body = Buffer.concat(chunks);

  const encoding = ctx.get('Content-Encoding');
  if (encoding !== '') ctx.set('Content-Encoding', encoding);
  else if (size > 0 && ctx.is('json', '+json') && !isJson(body)) ctx.throw(400, 'Malformed JSON');

  ctx.body = body;
  ctx.set('Content-Type', ctx.get('Content-Type') || 'application/octet-stream');
  // A browser must never run what it is sent back.
  ctx.set({ 'Content-Security-Policy': 'sandbox', 'X-Content-Type-Options': 'nosniff' });
}

function isJson(bytes: Buffer): boolean {
  return ['utf-8', 'utf-16le', 'utf-16be'].some((charset) => {
    try {
      JSON.parse(new TextDecoder(charset).decode(bytes));
      return true;
    } catch {
      return false;
    }
  });
}
