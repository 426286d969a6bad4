// The bodies as the app has them, before they become bytes or after a parser has read those.
import type { Context } from 'koa';

const isData = (value: unknown): value is object =>
  typeof value === 'object' &&
  value !== null &&
  (Array.isArray(value) || Object.prototype.toString.call(value) === '[object Object]') &&
  !('pipe' in value && typeof value.pipe === 'function');

/** A parser leaves `{}` for the types that it does not read. */
export function requestObject({ request }: Context): object | undefined {
  const { body } = request as { body?: unknown };
  for (const key in isData(body) ? body : {}) if (key !== undefined) return body as object;
  return undefined;
}

/** Gives what tells the object that was sent as the reply. A compressor puts a stream in its place. */
export function watchResponseObject(ctx: Context): () => object | undefined {
  const { response, res } = ctx;
  const prototype = Object.getPrototypeOf(response) as object;
  let compressed: object | undefined;
  let asText: object | undefined;
  const forgetText = (): void => (asText = undefined);
  function get(): unknown {
    return Reflect.get(prototype, 'body', response);
  }
  function set(body: unknown): void {
    const present = get();
    const earlier = isData(present) ? present : asText;
    // koa-compress makes text of it, sets the header and sets its stream, all without a pause.
    // A text that stays is some other middleware's, and may leave fields out.
    asText = typeof body === 'string' ? earlier : undefined;
    if (asText !== undefined) queueMicrotask(forgetText);
    compressed =
      typeof body !== 'string' && res.hasHeader('Content-Encoding') ? earlier : undefined;
    Reflect.set(prototype, 'body', body, response);
  }
  if (!Object.hasOwn(response, 'body'))
    Object.defineProperty(response, 'body', { get, set, configurable: true });
  return () => {
    const { body } = response;
    if (ctx.respond === false) return undefined;
    return isData(body) ? body : res.hasHeader('Content-Encoding') ? compressed : undefined;
  };
}
