// Valid JSON as text, so that its digits, escapes and order of keys stay as they were written.
import { endOfString } from '../json-text.js';

/** The text of each member of an object by its key, or of a list by its index. */
export function membersOf(json: string): Map<string, string> {
  const members = new Map<string, string>();
  const pattern = /["[\]{},:]/g;
  let [depth, start] = [0, 0];
  let key: string | undefined;
  for (let match; (match = pattern.exec(json));) {
    const { 0: mark, index } = match;
    if (mark === '"') {
      pattern.lastIndex = endOfString(json, index);
    } else if (mark === '{' || mark === '[') {
      if (++depth === 1) start = index + 1;
    } else if (depth === 1) {
      const text = json.slice(start, index);
      if (mark === ':') key = JSON.parse(text) as string;
      else members.set(key ?? String(members.size), text.trim());
      start = index + 1;
    } else if (mark === '}' || mark === ']') {
      depth--;
    }
  }
  return members;
}

/** JSON that spans lines, without its spaces. Any other is given as it is. */
export function onOneLine(json: string): string {
  if (!json.includes('\n')) return json;
  const pattern = /"|\s+/g;
  const parts: string[] = [];
  let kept = 0;
  for (let match; (match = pattern.exec(json));) {
    if (match[0] === '"') {
      pattern.lastIndex = endOfString(json, match.index);
    } else {
      parts.push(json.slice(kept, match.index));
      kept = pattern.lastIndex;
    }
  }
  return parts.join('') + json.slice(kept);
}

/** An object's text with more members at its start. */
export function withMembers(json: string, members: Record<string, unknown>): string {
  const added = JSON.stringify(members).slice(1, -1);
  if (added === '') return json;
  return `{${added}${/^\{\s*\}$/.test(json) ? '' : ','}${json.slice(1)}`;
}
