/** The hops that a header lists, nearest first. Unchecked: a hop may be any text. */
export function hopsOf(header: string, value: string | string[] | undefined): string[] {
  if (typeof value !== 'string') return [];
  const elements = header === 'forwarded' ? splitFromRight(value, ',') : value.split(',').reverse();
  const hops = elements.map((element) => element.trim()).filter((element) => element !== '');
  return header === 'forwarded' ? hops.map(forwardedFor) : hops;
}

const FOR = /^for=(?:"([^"]*)"|([^"]*))$/i;

/** The `for` of one RFC 7239 element. Empty unless there is exactly one. */
function forwardedFor(element: string): string {
  const [match, second] = splitFromRight(element, ';')
    .map((pair) => FOR.exec(pair.trim()))
    .filter((each) => each !== null);
  return second === undefined ? (match?.[1] ?? match?.[2] ?? '') : '';
}

/**
 * Splits outside quoted strings, last part first. Read from the left, a quote that the client left
 * open would swallow what the proxies appended.
 */
function splitFromRight(text: string, separator: string): string[] {
  const parts: string[] = [];
  let end = text.length;
  let quoted = false;
  for (let at = end - 1; at >= 0; at--) {
    if (text[at] === '"') {
      // An opening quote follows `=`, so one that follows a backslash is part of the string.
      quoted = !quoted || text[at - 1] === '\\';
    } else if (text[at] === separator && !quoted) {
      parts.push(text.slice(at + 1, end));
      end = at;
    }
  }
  parts.push(text.slice(0, end));
  return parts;
}
