import { testAt } from '../patterns/value-pattern.js';
import { backslashes, decode, isEscaped } from './encodings.js';

export interface Token {
  start: number;
  end: number;
}

/** The end of the string that starts here. One that is cut off ends one past the text. */
export function endOfString(text: string, start: number): number {
  let quote = text.indexOf('"', start + 1);
  while (quote !== -1 && isEscaped(text, quote)) quote = text.indexOf('"', quote + 1);
  return (quote === -1 ? text.length : quote) + 1;
}

const BEFORE_VALUE = /\s{0,256}:\s{0,256}(\[\s{0,256})?/y;
const BETWEEN_ITEMS = /\s{0,256},\s{0,256}/y;
const END_OF_LIST = /\s{0,256}\]/y;
const WORD = /[\w.+-]+/y;

export interface Scalars {
  tokens: Token[];
  isList: boolean;
  /** No list or object follows them. */
  isAll: boolean;
}

/** Looks ahead of a key: at its value if that is a scalar, or at the scalars that start its list. */
export function scalarsAfter(text: string, keyEnd: number): Scalars {
  const tokens: Token[] = [];
  BEFORE_VALUE.lastIndex = keyEnd;
  const isList = BEFORE_VALUE.exec(text)?.[1] !== undefined;
  let start = BEFORE_VALUE.lastIndex;
  while (start > 0 && (text[start] === '"' || testAt(WORD, text, start))) {
    const end = text[start] === '"' ? endOfString(text, start) : WORD.lastIndex;
    tokens.push({ start, end });
    if (!isList || !testAt(BETWEEN_ITEMS, text, end)) {
      return { tokens, isList, isAll: !isList || testAt(END_OF_LIST, text, end) };
    }
    start = BETWEEN_ITEMS.lastIndex;
  }
  return { tokens, isList, isAll: false };
}

/** A string's value, or another scalar as it is written. */
export function valueAt(text: string, { start, end }: Token): string {
  if (text[start] !== '"') return text.slice(start, end);
  return decode(text.slice(start + 1, end - 1), backslashes);
}
