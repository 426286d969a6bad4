import { asFields, asText, type Entry } from '../../entry.js';
import { formatBytes } from '../../terminal/format.js';
import { textOf } from './rows.js';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|[{[]\s*[}\]]|[{}[\],:]|[^\s"{}[\],:]+/g;
const MAX_INDENT = 12;
const LONGEST_INDENTED = 256 * 1024;

export interface Body {
  title: string;
  /** Its size, and why it is not all there. */
  note: string;
  lines: string[];
}

export function bodyOf(entry: Entry, side: 'req' | 'res'): Body | undefined {
  const { body, bodySize, bodyOmitted, bodyTruncated, bodyRebuilt } =
    asFields(entry.fields[side]) ?? {};
  if (body === undefined && bodyOmitted === undefined) return undefined;
  const notes = [
    typeof bodySize === 'number' && formatBytes(bodySize),
    bodyTruncated === true && 'cut',
    bodyRebuilt === true && 'rebuilt',
    bodyOmitted !== undefined && `not logged: ${asText(bodyOmitted)}`,
  ];
  return {
    title: side === 'req' ? 'Request body' : 'Response body',
    note: notes.filter(Boolean).join(', '),
    lines: body === undefined ? [] : indent(textOf(body), bodyTruncated === true).split(/\r?\n/),
  };
}

/** Moves only white space, so that large integers and repeated keys stay as they were sent. */
function indent(text: string, isCut: boolean): string {
  if (text.length > LONGEST_INDENTED || !/^\s*[{[]/.test(text)) return text;
  if (!isCut && !isJson(text)) return text;
  let depth = 0;
  let indented = '';
  const newLine = (): string => `\n${'  '.repeat(Math.min(Math.max(depth, 0), MAX_INDENT))}`;
  for (const [token] of text.replace(/…\[TRUNCATED\]$/, '').matchAll(TOKEN)) {
    if (token === '{' || token === '[') depth++;
    if (token === '}' || token === ']') {
      depth--;
      indented += newLine();
    }
    indented += token === ':' ? ': ' : token;
    if (token === '{' || token === '[' || token === ',') indented += newLine();
  }
  return isCut ? `${indented}…[TRUNCATED]` : indented;
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
