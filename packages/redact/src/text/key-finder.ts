import { matchAt, testAt } from '../patterns/value-pattern.js';
import { decodeKey, isEscaped } from './encodings.js';

/** A stretch of key characters around a cue. */
export interface Word {
  start: number;
  end: number;
}

/** A key that is followed by a value. */
export interface Key extends Word {
  name: string;
  form: 'bare' | 'quoted' | 'phrase' | 'element' | 'flag';
  separator: ':' | '=';
  /** Just after the separator; for an element, just after its name. */
  after: number;
}

const KEY_CHARS = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w.[\]%+$@\\-]/.test(String.fromCharCode(code))),
);

function isKeyChar(text: string, index: number): boolean {
  const code = text.charCodeAt(index);
  return code < 128 ? KEY_CHARS[code] === 1 : code > 160;
}

export function wordAround(text: string, at: number): Word {
  let start = at;
  let end = at + 1;
  while (start > 0 && isKeyChar(text, start - 1)) start--;
  while (end < text.length && isKeyChar(text, end)) end++;
  if (text[start - 1] === '\x1b' && testAt(COLOUR_CODES, text, start - 1)) {
    start = Math.min(COLOUR_CODES.lastIndex, at);
  }
  return { start, end };
}

/** The last two are MySQL's `` `token` = 'x' `` and PostgreSQL's `Key (token)=(x)`. */
const SEPARATOR = /[ \t]{0,64}(?:(=>|:(?![:=]))|:?=)|\s{1,64}=(?=\s{0,64}["'])|` ?=|\)=(?=\()/y;
/** A program's coloured output, as it stands in the error of a failed command. */
// eslint-disable-next-line no-control-regex
const COLOUR_CODES = /(?:\x1b\[[\d;]{0,24}m){1,4}/y;
/** It opens a stack trace, and a message follows it. */
const ERROR_CLASS = /^[A-Z][A-Za-z]*(?:Error|Exception)$/;
const QUOTED_KEY_END = new RegExp(
  String.raw`[^"'\r\n]{0,128}(["'])(?:\]|${COLOUR_CODES.source})?\s{0,256}(?:(=>|:)|=)`,
  'dy',
);
const PHRASE_END = /(?: [A-Za-z]{1,16}){0,2}(?=[ \t]{0,8}[:=])/y;
const PHRASE_START = /(?:[A-Za-z]{1,16} ){0,2}$/;
const ELEMENT_START = /<(?:[\w.-]{1,64}:)?$/;
const REACH = 256;

/**
 * The ways in which `word` can be a key or part of one. None depends on counting quotes from the
 * start of the text, so a fault earlier in it hides nothing.
 */
export function keysAt(text: string, word: Word): Key[] {
  const found = [element, bare, quoted, phrase, flag].map((find) => find(text, word));
  return found.filter((key) => key !== undefined);
}

function element(text: string, { start, end }: Word): Key | undefined {
  if (text[start - 1] !== '<' && text[start - 1] !== ':') return undefined;
  const opening = ELEMENT_START.exec(text.slice(Math.max(0, start - 66), start));
  if (opening === null || !/[\s>/]/.test(text.charAt(end))) return undefined;
  const name = text.slice(start, end);
  start -= opening[0].length - 1;
  return { start, end, name, form: 'element', separator: '=', after: end };
}

function bare(text: string, { start, end }: Word, form: Key['form'] = 'bare'): Key | undefined {
  const plainEnd = testAt(COLOUR_CODES, text, end) ? COLOUR_CODES.lastIndex : end;
  const match = matchAt(SEPARATOR, text, plainEnd);
  if (match === null) return undefined;
  const separator = match[1] === undefined ? '=' : ':';
  const after = plainEnd + match[0].length;
  const written = text.slice(start, end);
  if (text.startsWith(': ', end) && ERROR_CLASS.test(written)) return undefined;
  if (separator === ':' && /\S/.test(text.charAt(after))) {
    // A stack frame (`/app/password.js:10`), a host and port, or part of an ARN.
    const inPath = /[/:]/.test(text.charAt(start - 1)) || /\\\w*\W?\\|\.[cm]?[jt]s$/.test(written);
    if (inPath && /[\w-]/.test(text[after]!)) return undefined;
  }
  return { start, end, name: decodeKey(written), form, separator, after };
}

function quoted(text: string, word: Word): Key | undefined {
  const match = matchAt(QUOTED_KEY_END, text, word.end);
  if (match === null) return undefined;
  const [end] = match.indices![1]!;
  // An escaped quote belongs to a text inside this one, which is decoded and read by itself.
  if (isEscaped(text, end)) return undefined;
  const from = Math.max(0, word.start - REACH);
  const opening = text.slice(from, word.start).lastIndexOf(match[1]!);
  const start = opening === -1 ? word.start : from + opening + 1;
  const name = decodeKey(text.slice(start, end));
  const after = word.end + match[0].length;
  return { start, end, name, form: 'quoted', separator: match[2] ? ':' : '=', after };
}

/** `Card number: …`, which counts only for secret names of several words. */
function phrase(text: string, word: Word): Key | undefined {
  const rest = matchAt(PHRASE_END, text, word.end);
  if (rest === null) return undefined;
  const lead = PHRASE_START.exec(text.slice(Math.max(0, word.start - 34), word.start))![0];
  if (lead === '' && rest[0] === '') return undefined;
  return bare(text, { start: word.start - lead.length, end: word.end + rest[0].length }, 'phrase');
}

/** `--password value`, as in the message of a failed command. */
function flag(text: string, { start, end }: Word): Key | undefined {
  if (!text.startsWith('--', start) || !/^ [^\s-]/.test(text.slice(end, end + 2))) return undefined;
  const name = text.slice(start, end);
  // With escapes, it is a whole text that starts like a flag, and it is read once it is decoded.
  return name.includes('%')
    ? undefined
    : { start, end, name, form: 'flag', separator: '=', after: end };
}
