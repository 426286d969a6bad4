import { jsonEscaped } from '../json-string.js';

/** A way of writing one text inside another. */
export interface Encoding {
  /** Global. Matches one escape. */
  escape: RegExp;
  decodeOne(escape: string): string;
  /** Makes a mask fit to stand in the outer text. */
  encode(mask: string): string;
}

/** An encoding that can turn up anywhere in a text, with no quotes around it to announce it. */
export interface Escaping extends Encoding {
  cue: string;
  /** Sticky. Tells an escape from a lone `%` or `&`. */
  starts: RegExp;
  /** Whether the escaped stretch can reach no further left, or right, than this character. */
  stopsLeft(text: string, index: number): boolean;
  stopsRight(text: string, index: number): boolean;
}

export function decode(text: string, encoding: Encoding): string {
  // Most texts have no escape, and a search finds that out in a fraction of the time.
  if (text.search(encoding.escape) === -1) return text;
  return text.replace(encoding.escape, encoding.decodeOne);
}

/** Turns offsets in the decoded text into offsets in `text`. Give them in rising order. */
export function offsetMapper(text: string, encoding: Encoding): (offset: number) => number {
  const escapes = text.matchAll(encoding.escape);
  let next = escapes.next().value;
  let shift = 0;
  return (offset) => {
    while (next !== undefined && next.index - shift < offset) {
      const { length } = encoding.decodeOne(next[0]);
      // An offset between the halves of one escaped character moves to its end.
      offset = Math.max(offset, next.index - shift + length);
      shift += next[0].length - length;
      next = escapes.next().value;
    }
    return offset + shift;
  };
}

/** Whether an odd number of backslashes stands before `index`. */
export function isEscaped(text: string, index: number): boolean {
  let before = index;
  while (text.charCodeAt(before - 1) === 92) before--;
  return (index - before) % 2 === 1;
}

function isBareQuote(text: string, index: number): boolean {
  return text[index] === '"' && !isEscaped(text, index);
}

const CONTROLS: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

export const backslashes: Escaping = {
  cue: '\\',
  starts: /\\/y,
  escape: /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|["'\\/bfnrt])/g,
  decodeOne: (escape) =>
    escape.length > 2
      ? String.fromCharCode(parseInt(escape.slice(2), 16))
      : (CONTROLS[escape[1]!] ?? escape[1]!),
  encode: jsonEscaped,
  stopsLeft: isBareQuote,
  stopsRight: isBareQuote,
};

export const percents: Escaping = {
  cue: '%',
  starts: /%[\da-f]{2}/iy,
  escape:
    /\+|%[0-7][\da-f]|%[cd][\da-f]%[89ab][\da-f]|%e[\da-f](?:%[89ab][\da-f]){2}|%f[0-4](?:%[89ab][\da-f]){3}/gi,
  decodeOne(escape) {
    if (escape === '+') return ' ';
    if (escape.length === 3) return String.fromCharCode(parseInt(escape.slice(1), 16));
    return Buffer.from(escape.replaceAll('%', ''), 'hex').toString();
  },
  encode: (mask) => mask.replace(/[\s"#%&+<=>\\]/g, encodeURIComponent),
  stopsLeft: (text, index) => ' \t\r\n"<>&='.includes(text[index]!),
  stopsRight: (text, index) => ' \t\r\n"<>&'.includes(text[index]!),
};

const ENTITIES: Record<string, string> = { quot: '"', apos: "'", lt: '<', gt: '>', amp: '&' };
const ENTITY = /&(?:quot|apos|lt|gt|amp|#\d{1,7}|#[xX][\da-fA-F]{1,6});/;

export const entities: Escaping = {
  cue: '&',
  starts: new RegExp(ENTITY, 'y'),
  escape: new RegExp(ENTITY, 'g'),
  decodeOne(escape) {
    const name = escape.slice(1, -1);
    return ENTITIES[name] ?? String.fromCodePoint(Math.min(Number(`0${name.slice(1)}`), 0x10ffff));
  },
  encode: (mask) =>
    mask.replace(/[&"<]/g, (char) => ({ '&': '&amp;', '"': '&quot;' })[char] ?? '&lt;'),
  stopsLeft: (text, index) => text[index] === '<' || text[index] === '>',
  stopsRight: (text, index) => text[index] === '<',
};

/** UTF-16 or UTF-32 that was read as UTF-8 has NULs between its letters. */
const padding: Escaping = {
  cue: '\0',
  starts: /\0/y,
  escape: /\0+/g,
  decodeOne: () => '',
  encode: (mask) => mask,
  stopsLeft: () => false,
  stopsRight: () => false,
};

export const ESCAPINGS: readonly Escaping[] = [backslashes, percents, entities, padding];

/** A key as its reader will see it, whichever escapes it was written with. */
export function decodeKey(key: string): string {
  return /[\\%&+]/.test(key) ? [backslashes, entities, percents].reduce(decode, key) : key;
}

const HALF_ESCAPE =
  /(?:%[\da-f]?|\\+(?:u[\da-f]{0,3})?|&(?:#\w{0,7}|q(?:u|uo|uot)?|a(?:mp?|p|po|pos)?|[lg]t?)?)$/i;

/** A cut text without the half of an escape at its end, which would hide what stands before it. */
export function withoutHalfEscape(text: string): string {
  const half = HALF_ESCAPE.exec(text.slice(-16))?.[0];
  return half === undefined ? text : text.slice(0, -half.length);
}
