import type { IncomingHttpHeaders } from 'node:http';
import type { ClientHints } from '../fields.js';

const MAX_HEADER_LENGTH = 512;
const BRAND = /"([^"]{1,64})"\s*;\s*v="([^"]{1,32})"/g;
// Browsers add a made-up brand, such as "Not_A Brand", to keep parsers from expecting a fixed list.
const MADE_UP_BRAND = /not.?a.?brand/i;
const QUOTED = /^"([^"]{1,64})"$/;
const TEXT_HINTS = [
  ['platform', 'sec-ch-ua-platform'],
  ['platformVersion', 'sec-ch-ua-platform-version'],
  ['model', 'sec-ch-ua-model'],
] as const;

/** The well-formed client hints of a request, or `undefined` if it has none. */
export function clientHintsOf(
  headers: IncomingHttpHeaders,
  mask: (text: string) => string,
): ClientHints | undefined {
  function read(name: string): string | undefined {
    const value = headers[name];
    return typeof value === 'string' && value.length <= MAX_HEADER_LENGTH ? mask(value) : undefined;
  }

  const hints: ClientHints = {};
  const list = read('sec-ch-ua-full-version-list') ?? read('sec-ch-ua') ?? '';
  for (const [, name = '', version] of list.matchAll(BRAND)) {
    if (!MADE_UP_BRAND.test(name)) (hints.brands ??= []).push({ name, version });
  }
  const mobile = headers['sec-ch-ua-mobile'];
  if (mobile === '?0' || mobile === '?1') hints.mobile = mobile === '?1';
  for (const [field, header] of TEXT_HINTS) {
    const value = QUOTED.exec(read(header) ?? '')?.[1];
    if (value !== undefined) hints[field] = value;
  }
  return Object.keys(hints).length > 0 ? hints : undefined;
}
