import { parseJson } from '@koa-lantern/shared';
import type { Entry, Fields } from './entry.js';
import { asPinoFields } from './platform.js';

const LONG_INTEGER = /[:,[]\s?-?\d{16}/;
const MAX_INDENT = 20;
/** Indented, a longer body could take many times its size in memory. */
const LONGEST_INDENTED = 256 * 1024;

/** An entry's fields, with the integers that a number would round as texts. */
export function exactFields({ text, fields }: Entry): Fields {
  if (!LONG_INTEGER.test(text)) return fields;
  let exact = '';
  for (const token of tokensOf(text)) {
    exact += /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(+token) ? `"${token}"` : token;
  }
  return asPinoFields(JSON.parse(exact) as Fields);
}

/** A logged body as lines, indented if it is JSON. */
export function linesOfBody(body: unknown, isCut: boolean): string[] {
  const text = textOf(body);
  return text.length <= LONGEST_INDENTED && isJson(text, isCut)
    ? indentJson(text)
    : text.replace(/\r?\n$/, '').split(/\r?\n/);
}

/** Lays JSON out without parsing it, so that digits, repeated keys and a cut end stay as they are. */
function indentJson(json: string): string[] {
  const lines: string[] = [];
  let line = '';
  let depth = 0;
  let previous = '';
  for (const token of tokensOf(json)) {
    const follows = previous === '{' || previous === '[';
    const closes = token === '}' || token === ']';
    if (follows) depth++;
    if (closes) depth = Math.max(depth - 1, 0);
    if (follows !== closes || previous === ',') {
      lines.push(line);
      line = '  '.repeat(Math.min(depth, MAX_INDENT));
    }
    line += token === ':' ? ': ' : token;
    previous = token;
  }
  return [...lines, line];
}

/** Whether a body is JSON, or was until it was cut. */
function isJson(text: string, isCut: boolean): boolean {
  if (!/^\s*[{[]/.test(text)) return false;
  if (isCut) return /^\s*(?:\{\s*"|\[\s*[-\d"{[])/.test(text);
  return parseJson(text) !== undefined;
}

/** `JSON.stringify`, which unlike the parser runs out of stack. */
export function toJson(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    return '(nested too deeply)';
  }
}

/** A text as it is, and any other logged value as JSON. */
export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : toJson(value);
}

function* tokensOf(json: string): Iterable<string> {
  const pattern = /[{}[\]:,"]|[^\s{}[\]:,"]+/g;
  for (let match; (match = pattern.exec(json));) {
    if (json.startsWith('…[TRUNCATED]', pattern.lastIndex - 1)) pattern.lastIndex = json.length;
    else if (match[0] === '"') pattern.lastIndex = endOfString(json, match.index);
    yield json.slice(match.index, pattern.lastIndex);
  }
}

/** The offset after the string that opens at `start`, or the end of a text that was cut in it. */
export function endOfString(json: string, start: number): number {
  for (let quote = start; (quote = json.indexOf('"', quote + 1)) >= 0;) {
    let before = quote - 1;
    while (json[before] === '\\') before--;
    if ((quote - before) % 2 === 1) return quote + 1;
  }
  return json.length;
}
