import type { ServerResponse } from 'node:http';
import type { Exchange } from '@koa-lantern/context/internal';

const LANGUAGE = 'Content-Language';
// An app may assign anything to `culture`.
const FIT_FOR_HEADER = /^[a-z\d-]{2,256}$/i;

/**
 * Sets `Content-Language` and `Vary` now, for other middleware to see, and again as the headers go
 * out: by then the culture may have changed, or `Vary` been overwritten or cleared.
 */
export function announce(exchange: Exchange, vary: readonly string[]): void {
  const { context, ctx } = exchange;
  const { res } = ctx;
  if (res.headersSent) return;
  let announced: string | undefined;

  function setHeaders(): void {
    const { culture } = context;
    const current = res.getHeader(LANGUAGE);
    // A handler that names the language itself knows better.
    const isOurs = current === undefined || current === announced;
    if (isOurs && typeof culture === 'string' && FIT_FOR_HEADER.test(culture)) {
      res.setHeader(LANGUAGE, (announced = culture));
    }
    if (vary.length > 0) res.setHeader('Vary', withNames(res.getHeader('Vary'), vary));
  }

  const { writeHead } = res;
  function writeHeadWithCulture(this: ServerResponse, ...args: unknown[]): ServerResponse {
    if (!res.headersSent) setHeaders();
    const merged = args.map((arg) => withVary(arg, vary));
    return Reflect.apply(writeHead, this, merged) as ServerResponse;
  }
  res.writeHead = writeHeadWithCulture;
  exchange.keptHeaders.push('vary');
  setHeaders();
}

function withNames(header: unknown, names: readonly string[]): string {
  if (header === undefined) return names.join(', ');
  const listed = String(header)
    .split(/\s*,\s*/)
    .filter(Boolean);
  if (listed.includes('*')) return '*';
  const known = listed.map((name) => name.toLowerCase());
  return [...listed, ...names.filter((name) => !known.includes(name.toLowerCase()))].join(', ');
}

/** Headers given to `writeHead`, as an object or a flat list, replace those set before. */
function withVary(headers: unknown, names: readonly string[]): unknown {
  if (typeof headers !== 'object' || headers === null) return headers;
  const merge = (name: unknown, value: unknown): unknown =>
    typeof name === 'string' && name.toLowerCase() === 'vary' ? withNames(value, names) : value;
  if (Array.isArray(headers)) {
    return headers.map((item: unknown, at) => (at % 2 ? merge(headers[at - 1], item) : item));
  }
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, merge(name, value)]),
  );
}
