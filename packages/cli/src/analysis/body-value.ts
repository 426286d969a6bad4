import { parseJson } from '@koa-lantern/shared';
import { endOfString } from '../json-text.js';

const CUT = /…\[TRUNCATED\]$/;
const PART_NAME = /^content-disposition:.{0,100}?\bname="([^"\r\n]*)"/im;

/** A logged body as a value: JSON even if it is cut, a form, or else the text itself. */
export function valueOfBody(body: string, contentType: string): unknown {
  const text = body.replace(CUT, '');
  if (/^\s*[{[]/.test(text)) return parseJson(text) ?? parseJson(closeJson(text)) ?? text;
  if (/^multipart\//i.test(contentType)) return partsOf(text) ?? text;
  // Any text may be labelled as a form, and would then be read as a key.
  const isForm = /x-www-form-urlencoded/i.test(contentType) && /^[\w.%[\]-]+=/.test(text);
  return isForm ? valueOfForm(text) : text;
}

/** Of a query or form. A piece with no `=` may be a value, so it stands under the key `*`. */
export function valueOfForm(text: string): Record<string, unknown> {
  const pieces = text
    .split('&')
    .map((piece) => (/^$|=[^=]|^[^=]{1,15}=$/.test(piece) ? piece : `*=${piece}`));
  return gather(new URLSearchParams(pieces.join('&')));
}

function partsOf(text: string): Record<string, unknown> | undefined {
  const boundary = /^--[^\r\n]{1,100}/.exec(text)?.[0];
  if (boundary === undefined) return undefined;
  const pairs = text.split(boundary).flatMap((part): [string, string][] => {
    const gap = /\r?\n\r?\n/.exec(part);
    const name = gap && PART_NAME.exec(part.slice(0, gap.index))?.[1];
    return name ? [[name, part.slice(gap.index).trim()]] : [];
  });
  return pairs.length > 0 ? gather(pairs) : undefined;
}

function gather(pairs: Iterable<[string, string]>): Record<string, unknown> {
  const lists = new Map<string, string[]>();
  for (const [key, value] of pairs) {
    if (!lists.get(key)?.push(value)) lists.set(key, [value]);
  }
  return Object.fromEntries([...lists].map(([key, all]) => [key, all.length > 1 ? all : all[0]]));
}

/** Ends cut JSON after its last value. A text that was cut is kept, and a key that was cut is not. */
function closeJson(json: string): string {
  const open: string[] = [];
  let [end, depth, previous] = [0, 0, ''];
  const pattern = /[{}[\]:,"]|[^\s{}[\]:,"]+/g;
  const closers = (count: number): string => open.slice(0, count).reverse().join('');
  for (let match; (match = pattern.exec(json));) {
    const [token] = match;
    const isValue = previous === ':' || open.at(-1) === ']';
    previous = token;
    if (token === '{' || token === '[') open.push(token === '{' ? '}' : ']');
    else if (token === '}' || token === ']') open.pop();
    else if (token === '"') {
      pattern.lastIndex = endOfString(json, match.index);
      if (!isValue) continue;
      const rest = pattern.lastIndex === json.length ? json.slice(match.index) : '""';
      if (parseJson(rest) === undefined) {
        const whole = parseJson(`${rest}"`) === undefined ? json.lastIndexOf('\\') : json.length;
        return `${json.slice(0, whole)}"${closers(open.length)}`;
      }
    } else if (token === ':' || token === ',' || parseJson(token) === undefined) continue;
    [end, depth] = [pattern.lastIndex, open.length];
  }
  return json.slice(0, end) + closers(depth);
}
