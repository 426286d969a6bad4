// Anchored, because other messages quote the input, which may itself speak of a position.
const STATED = / JSON at position (\d+)(?: \(line \d+ column \d+\))?$/;
const LITERALS: Partial<Record<string, string>> = { t: 'true', f: 'false', n: 'null' };

/** Where `JSON.parse` gave up on `text`, given the message of its error. */
export function jsonFaultPosition(message: string, text: string | undefined): number | undefined {
  const stated = STATED.exec(message);
  if (stated) return Number(stated[1]);
  return text === undefined ? undefined : findUnexpectedToken(text);
}

/**
 * V8 states the position of every fault but an early end, a missing colon, and a character that can
 * start or continue no value. All before the fault is well formed, and is only skimmed.
 */
function findUnexpectedToken(text: string): number {
  const inObject: boolean[] = [];
  let previous = ':';
  let afterKey = false;
  for (let at = 0; at < text.length; at++) {
    const char = text[at]!;
    if (' \t\n\r'.includes(char)) continue;
    if (afterKey && char !== ':') return at;
    afterKey = char === '"' && previous !== ':' && inObject.at(-1) === true;

    const literal = LITERALS[char];
    if (char === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) {
        if (text[at] === '\\' && !'"\\/bfnrtu'.includes(text[++at] ?? '')) return at;
      }
    } else if (literal !== undefined) {
      for (const letter of literal.slice(1)) if (text[++at] !== letter) return at;
    } else if (':,['.includes(previous)) {
      const closesEmptyList = previous === '[' && char === ']';
      if (!closesEmptyList && !'{[-0123456789'.includes(char)) return at;
    }
    if (char === '{' || char === '[') inObject.push(char === '{');
    else if (char === '}' || char === ']') inObject.pop();
    previous = char;
  }
  return text.length;
}
