import { literalsOf, typesOf, type Navigator } from '../schema/navigator.js';
import { isObject, type SchemaNode } from '../schema/node.js';

const INTEGER = /^-?\d+$/;
const NUMBER = /^-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
/** No number, `true`, `false` or `null` has one of these formats. */
export const WORDY_FORMATS: unknown[] = [
  'uuid',
  'email',
  'date',
  'date-time',
  'time',
  'uri',
  'duration',
];
/** The most that `maxDepth` can be. */
const DEEPEST = 1000;

/**
 * A copy of what came as text, with the types that the schema asks for. Text that is not plainly of
 * such a type stays text, and then fails.
 */
export function convert(
  value: unknown,
  nodes: readonly SchemaNode[],
  navigator: Navigator,
  depth = 0,
): unknown {
  if (nodes.length === 0 || value === undefined || depth > DEEPEST) return value;
  const types = nodes.flatMap(typesOf);
  // A form's parser makes an object of a list with more than 20 items.
  if (types.includes('array') && !types.includes('object') && isIndexed(value))
    value = Object.values(value);
  if (Array.isArray(value)) {
    if (!types.includes('array')) return value;
    return value.map((item, index) =>
      convert(item, navigator.child(nodes, index), navigator, depth + 1),
    );
  }
  if (isObject(value) && (types.includes('object') || !types.includes('array'))) {
    return nodes.some(hasProperties) ? convertFields(value, nodes, navigator, depth) : value;
  }
  if (typeof value === 'string') {
    if (nodes.some((node) => literalsOf(node)?.includes(value))) return value;
    const texts = nodes.filter((node) => !literalsOf(node) && typesOf(node).includes('string'));
    const scalar = readScalar(value, types);
    if (scalar !== undefined && !texts.some((node) => mayAdmit(node, value, navigator)))
      return scalar;
    if (texts.length > 0) return value;
  }
  if (!types.includes('array')) return value;
  const items = navigator.child(nodes, 0);
  // A list that may hold itself would be wrapped for ever.
  const holdsItself = items.some((node) => nodes.includes(node) && typesOf(node).includes('array'));
  return holdsItself ? value : [convert(value, items, navigator, depth + 1)];
}

function isIndexed(value: unknown): value is object {
  const keys = isObject(value) ? Object.keys(value) : [];
  return keys.length > 0 && keys.every((key) => /^\d+$/.test(key));
}

function mayAdmit({ format, pattern }: SchemaNode, text: string, navigator: Navigator): boolean {
  if (WORDY_FORMATS.includes(format)) return false;
  return typeof pattern !== 'string' || navigator.matches(pattern, text);
}

function hasProperties(node: SchemaNode): boolean {
  return Boolean(node.properties ?? node.patternProperties ?? isObject(node.additionalProperties));
}

function convertFields(
  fields: Record<string, unknown>,
  nodes: readonly SchemaNode[],
  navigator: Navigator,
  depth: number,
): Record<string, unknown> {
  const converted: Record<string, unknown> = {};
  for (const key of Object.keys(fields)) {
    // `tag[]=a` is how PHP, jQuery and axios write a list.
    const bare = key.endsWith('[]') ? key.slice(0, -2) : key;
    const isList =
      bare !== key &&
      !Object.hasOwn(fields, bare) &&
      navigator.child(nodes, bare).flatMap(typesOf).includes('array');
    const name = isList ? bare : key;
    if (name === '__proto__') continue;
    converted[name] = convert(fields[key], navigator.child(nodes, name), navigator, depth + 1);
  }
  return converted;
}

function readScalar(text: string, types: readonly string[]): number | boolean | null | undefined {
  if (types.length === 1 && types[0] === 'string') return undefined;
  if (text === 'null') return types.includes('null') ? null : undefined;
  if (text === 'true' || text === 'false') {
    return types.includes('boolean') ? text === 'true' : undefined;
  }
  const number = Number(text);
  if (INTEGER.test(text)) {
    // Past 2 ** 53, it would silently become another number.
    const isWanted = types.includes('integer') || types.includes('number');
    return isWanted && Number.isSafeInteger(number) ? number + 0 : undefined;
  }
  return types.includes('number') && NUMBER.test(text) && Number.isFinite(number)
    ? number
    : undefined;
}
