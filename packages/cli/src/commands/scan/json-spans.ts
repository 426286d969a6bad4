import { endOfString } from '../../json-text.js';

/** A JSON value and where it stands. Repeated keys and long numbers survive, unlike in `JSON.parse`. */
export interface Span {
  kind: 'object' | 'list' | 'string' | 'literal';
  start: number;
  end: number;
  /** A string's value, or a literal as written. */
  text: string;
  /** In an object. */
  key: Span | undefined;
  items: Span[];
}

const MAX_DEPTH = 200;
const LITERAL = /[\w.+-]+/y;
const NO_ITEMS: Span[] = [];

/** Gives `undefined` unless all from `start` on is one JSON object of a sane depth. */
export function parseSpans(source: string, start: number): Span | undefined {
  let at = start;

  function skip(): string {
    while (' \t\r\n,:'.includes(source[at]!)) at++;
    return source[at]!;
  }

  function read(depth: number): Span {
    if (depth > MAX_DEPTH) throw new RangeError('Too deep');
    const first = skip();
    const span: Span = {
      kind: 'literal',
      start: at,
      end: at,
      text: '',
      key: undefined,
      items: NO_ITEMS,
    };
    if (first === '"') {
      span.kind = 'string';
      at = endOfString(source, at);
      const inner = source.slice(span.start + 1, at - 1);
      span.text = inner.includes('\\') ? (JSON.parse(`"${inner}"`) as string) : inner;
    } else if (first === '{' || first === '[') {
      span.kind = first === '{' ? 'object' : 'list';
      span.items = [];
      for (at++; !'}]'.includes(skip());) {
        const key = first === '{' ? read(depth) : undefined;
        const item = read(depth + 1);
        item.key = key;
        span.items.push(item);
      }
      at++;
    } else {
      LITERAL.lastIndex = at;
      span.text = LITERAL.exec(source)![0];
      at += span.text.length;
    }
    span.end = at;
    return span;
  }

  try {
    // With the syntax checked, the reading above can trust it.
    JSON.parse(source.slice(start));
    return read(0);
  } catch {
    return undefined;
  }
}

export function memberOf(span: Span | undefined, name: string): Span | undefined {
  return span?.items.findLast(({ key }) => key?.text === name);
}

/** Writes a string anew, and keeps its own escapes in the parts between the masks. */
export function rewriteString(written: string, old: string, masked: string, mask: string): string {
  if (written === JSON.stringify(old)) return JSON.stringify(masked);
  const quoted = (text: string): string => JSON.stringify(text).slice(1, -1);
  let [index, offset] = [0, 1];
  function advance(to: number): number {
    for (; index < to; index++) {
      offset += written[offset] !== '\\' ? 1 : written[offset + 1] === 'u' ? 6 : 2;
    }
    return offset;
  }

  let isLost = false;
  const parts = masked.split(mask).map((part) => {
    const from = isLost ? -1 : old.indexOf(part, index);
    isLost = from < 0;
    return isLost ? quoted(part) : written.slice(advance(from), advance(from + part.length));
  });
  return `"${parts.join(quoted(mask))}"`;
}
