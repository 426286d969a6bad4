import { firstSecretArgument, isAboutSigningIn } from '../judge/values.js';
import { matchAt } from '../patterns/value-pattern.js';
import { entities } from './encodings.js';
import type { Passage } from './passage.js';
import type { Extent } from './value-extent.js';

const ATTRIBUTE = /\s+([\w:.-]+)\s*=\s*(?:"([^"]*)"?|'([^']*)'?|([^\s>]*))|\s+[\w:.-]+/dy;
const TAG_END = /\s*(\/?)>/y;
const DESCRIBES_ELEMENT = /^(?:xmlns(?::.*)?|(?:.*:)?(?:type|nil|id|encodingtype))$/i;
const MARKUP = /<(?:!\[CDATA\[|!--|(\/?)([^\s<>/!]+))/g;

/** The element whose name ends at `nameEnd`: its attribute values and its content. */
export function elementExtents(text: string, name: string, nameEnd: number): Extent[] {
  const extents: Extent[] = [];
  let index = nameEnd;
  for (let found; (found = matchAt(ATTRIBUTE, text, index)); index += found[0].length) {
    const [start, end] = found.indices![2] ?? found.indices![3] ?? found.indices![4] ?? [0, 0];
    if (end > start && !DESCRIBES_ELEMENT.test(found[1]!)) {
      extents.push({ start, end, kind: 'quoted', certain: true });
    }
  }
  const content = contentExtent(text, name, index);
  // An empty extent still tells the reader how far this has looked.
  extents.push(content ?? { start: index, end: index, kind: 'element', certain: true });
  return extents;
}

/** The content of the element whose start tag ends at `index`. Without an end tag, all the rest. */
function contentExtent(text: string, name: string, index: number): Extent | undefined {
  const tagEnd = matchAt(TAG_END, text, index);
  if (tagEnd === null || tagEnd[1] === '/') return undefined;
  const start = index + tagEnd[0].length;
  const wanted = name.toLowerCase();
  let depth = 1;
  for (let from = start, found; (found = matchAt(MARKUP, text, from));) {
    from = found.index + found[0].length;
    if (found[2] === undefined) {
      from = text.indexOf(found[0] === '<!--' ? '-->' : ']]>', from);
      if (from === -1) break;
    } else if (found[2].toLowerCase() === wanted) {
      depth += found[1] === '/' ? -1 : Number(text[from] !== '/');
      if (depth === 0) return { start, end: found.index, kind: 'element', certain: true };
    }
  }
  return { start, end: text.length, kind: 'element', certain: true };
}

export function maskElement(passage: Passage, extents: Extent[], key: string): void {
  for (const { start, end } of extents) {
    const opaque = passage.text.slice(start, end).includes('<');
    if (end > start) passage.maskValue(start, end, { key, encoding: entities, opaque });
  }
}

/** The arguments of an XML-RPC call that is about signing in. */
export function maskXmlRpc(passage: Passage): void {
  const method = /<methodName>([\w./:-]{1,64})</.exec(passage.text)?.[1];
  if (method === undefined || !isAboutSigningIn(method)) return;
  const values = [
    ...passage.text.matchAll(/<param>\s{0,64}<value>(?:\s{0,64}<string>)?([^<\s][^<]*)/dg),
  ];
  for (const value of values.slice(
    firstSecretArgument(
      method,
      values.map(() => true),
    ),
  )) {
    passage.mask(...value.indices![1]!, { key: 'param', encoding: entities });
  }
}
