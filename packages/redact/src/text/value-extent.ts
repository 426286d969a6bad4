import { matchAt, testAt } from '../patterns/value-pattern.js';
import { isEscaped } from './encodings.js';

/** Where a value lies, without its quotes. */
export interface Extent {
  start: number;
  end: number;
  kind: 'quoted' | 'bracketed' | 'bare' | 'element';
  /** Its delimiters were all in place, so nothing in it belongs to another key. */
  certain: boolean;
}

/** What the text before a value says about where it ends. */
export interface Setting {
  separator: ':' | '=';
  /** `fields`: a form or a whole URL. `link`: a URL in other text. `sentence`: after a space. */
  place: 'fields' | 'link' | 'sentence' | 'line';
  /** The closing brackets and quotes whose opening ones stand before the key. */
  closers: string;
}

const AFTER_QUOTE = /[\s,;&)}\]>]|\/>|\?>|<\/|\.(?!\S)|$/y;
const AFTER_BRACKET = /[\s,;&)}\]<{"]|\.(?!\S)|$/y;

/** The value that starts at `start`. Where that is unclear, it errs toward too much. */
export function valueExtent(text: string, start: number, setting: Setting): Extent {
  const first = text[start];
  if (first === '"' || first === "'" || first === '`') return quoted(text, start, first);
  let from = start;
  if (first === '{' || first === '[' || first === '(') {
    from = bracketEnd(text, start);
    const runsOn = setting.place === 'fields' && setting.separator === '=';
    if (from === text.length || (!runsOn && testAt(AFTER_BRACKET, text, from))) {
      return { start, end: from, kind: 'bracketed', certain: false };
    }
  }
  return { start, end: bareEnd(text, from, setting), kind: 'bare', certain: false };
}

function quoted(text: string, opening: number, char: string): Extent {
  const quote = text.startsWith(char.repeat(3), opening) ? char.repeat(3) : char;
  const start = opening + quote.length;
  let certain = true;
  for (let end = start - 1; (end = text.indexOf(quote, end + 1)) !== -1;) {
    if (!isEscaped(text, end) && testAt(AFTER_QUOTE, text, end + quote.length)) {
      return { start, end, kind: 'quoted', certain };
    }
    certain = false;
  }
  return { start, end: text.length, kind: 'quoted', certain: false };
}

function bracketEnd(text: string, start: number): number {
  let depth = 0;
  for (let index = start; index < text.length; index++) {
    const char = text[index]!;
    if (char === '"' || char === "'") {
      do index = text.indexOf(char, index + 1);
      while (index !== -1 && isEscaped(text, index));
      if (index === -1) break;
    } else if ('{[('.includes(char)) {
      depth++;
    } else if ('}])'.includes(char) && --depth === 0) {
      return index + 1;
    }
  }
  return text.length;
}

const SCHEME = /(?:bearer|basic|digest|token) +/iy;
const NEXT_ASSIGNMENT = /[ \t]{0,8}[\w.[\]%-]{1,64}(?: [A-Za-z]{1,16})?=(?!=|\s|$)/y;
const NEXT_WORD_ASSIGNMENT = /[\w.[\]-]{1,64}=(?!=|\s|$)/y;
const NEXT_MEMBER = /\s{0,64}(?:["']?[\w$.-]{1,64}["']?\s{0,8}:|[}\]]|$)/y;
const END_OF_OUTER_STRING = /["'](?:\s{0,8}(?:,\s{0,64}["']|[}\]]|\/?>)|$)/y;
const END_OF_ELEMENT = /<\/[\w:.-]{1,128}>|\]\]>/y;

function bareEnd(text: string, start: number, setting: Setting): number {
  const from = testAt(SCHEME, text, start) ? SCHEME.lastIndex : start;
  for (let index = from; index < text.length; index++) {
    const code = text.charCodeAt(index);
    const isWordChar = code > 62 ? code !== 93 && code !== 125 : code >= 45 && code <= 57;
    if (!isWordChar && endsBareValue(text, index, setting)) return index;
  }
  return text.length;
}

function endsBareValue(text: string, index: number, setting: Setting): boolean {
  const { separator, place, closers } = setting;
  const char = text[index]!;
  if (place === 'fields' || place === 'link') {
    if (char === '&') return separator === '=' || testAt(NEXT_WORD_ASSIGNMENT, text, index + 1);
    if (char === '#') return testAt(NEXT_WORD_ASSIGNMENT, text, index + 1) && text.includes('?');
    if (place === 'fields') return false;
    if (char <= ' ' || ('"<>'.includes(char) && !/\w/.test(text.charAt(index + 1)))) return true;
  }
  switch (char) {
    case '\r':
    case '\n':
      return true;
    case ' ':
    case '\t':
      return (
        separator === '=' && (place === 'sentence' || testAt(NEXT_WORD_ASSIGNMENT, text, index + 1))
      );
    case '&':
    case ';':
      return separator === '=' && testAt(NEXT_ASSIGNMENT, text, index + 1);
    case ',':
      return testAt(separator === '=' ? NEXT_ASSIGNMENT : NEXT_MEMBER, text, index + 1);
    case '"':
    case "'":
      return closers.includes(char) && testAt(END_OF_OUTER_STRING, text, index);
    case '<':
      return testAt(END_OF_ELEMENT, text, index);
    default:
      return (
        testAt(END_OF_ELEMENT, text, index) ||
        (closers.includes(char) && testAt(AFTER_BRACKET, text, index + 1))
      );
  }
}

const BLOCK_START = /(?:[|>][+-]?)?[ \t]*\r?\n/y;
const BLOCK_LINE = /(?:[ \t]*\r?\n){0,8}([ \t]*)(.+)(?:\r?\n|$)/y;

/** A value on the lines below its key, as YAML and pretty-printers put it. */
export function blockExtent(text: string, at: number, keyIndent: number): Extent | undefined {
  if (!testAt(BLOCK_START, text, at)) return undefined;
  let extent: Extent | undefined;
  let line = matchAt(BLOCK_LINE, text, BLOCK_START.lastIndex);
  for (; line !== null; line = matchAt(BLOCK_LINE, text, line.index + line[0].length)) {
    const [whole, indent = '', content = ''] = line;
    const isNested =
      indent.length > keyIndent || (indent.length === keyIndent && content[0] === '-');
    // The frames of a stack trace follow a message that happens to end in "token:".
    if (!isNested || /^at .*[:(]/.test(content)) break;
    const start = line.index + whole.lastIndexOf(content);
    extent ??= { start, end: start, kind: 'bare', certain: false };
    extent.end = start + content.length;
  }
  return extent;
}
