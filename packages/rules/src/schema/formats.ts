import type { Format } from 'ajv/dist/2020.js';
import libraries from '../libraries.cjs';
import { readUrl } from '../network/web-url.js';
import { isBase64 } from '../text/formats.js';
import { internationalFormats } from './international.js';

/** The RegExps of some formats take more than linear time, or overflow the stack. */
const LONGEST: Readonly<Record<string, number>> = {
  email: 254,
  'idn-email': 254,
  'idn-hostname': 254,
  url: 2048,
  byte: Infinity,
};
const LONGEST_OTHER = 8192;

const TIME = String.raw`(?:[01]\d|2[0-3]):[0-5]\d:\d\d(?:\.\d+)?(?:z|[+-]\d\d:\d\d)$`;
/** ajv-formats also admits `+07`, `24:59` and `urn:uuid:`, which dates and databases refuse. */
const SHAPES: Readonly<Record<string, RegExp>> = {
  time: new RegExp(`^${TIME}`, 'i'),
  'date-time': new RegExp(`^.{10}[t ]${TIME}`, 'i'),
};
const UUID = /^[\da-f]{8}-(?:[\da-f]{4}-){3}[\da-f]{12}$/i;

let formats: Record<string, Format> | undefined;

export function builtInFormats(): Readonly<Record<string, Format>> {
  return (formats ??= loadFormats());
}

function loadFormats(): Record<string, Format> {
  const { fullFormats } = libraries.formats();
  const all: Record<string, Format> = { ...fullFormats, byte: isByte, uuid: UUID, url: isUrl };
  Object.assign(all, internationalFormats(fullFormats));
  all.int64 = { type: 'number', validate: isInt64 };
  for (const [name, shape] of Object.entries(SHAPES)) {
    const { validate } = all[name] as { validate: (text: string) => boolean };
    all[name] = (text) => shape.test(text) && validate(text);
  }
  return Object.fromEntries(
    Object.entries(all).map(([name, format]) => [name, bounded(format, LONGEST[name])]),
  );
}

function bounded(format: Format, longest = LONGEST_OTHER): Format {
  if (format instanceof RegExp) return (text) => text.length <= longest && format.test(text);
  if (typeof format === 'function') return (text) => text.length <= longest && format(text);
  return format;
}

/** The largest one is read as 2 ** 63. */
function isInt64(value: number): boolean {
  return Number.isInteger(value) && Math.abs(value) <= 2 ** 63;
}

/** That of ajv-formats passes any text that has one right line, or an empty one. */
function isByte(text: string): boolean {
  return text === '' || isBase64(text);
}

/** That of ajv-formats refuses `https://example.com?a=1` and Punycode, and passes the port 99999. */
function isUrl(text: string): boolean {
  return readUrl(text.replace(/^ftp:/i, 'http:')) !== undefined;
}
