import { literalsOf, typesOf, type Navigator } from '../schema/navigator.js';
import { isObject, type SchemaNode } from '../schema/node.js';

const INTEGER = /^-?\d+$/;
const NUMBER = /^-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/**
 * A copy of what came as text, with the types that the schema asks for. Text that is not plainly of
 * such a type stays text, and then fails.
 */
export function convert(
  value: unknown,
  nodes: readonly SchemaNode[],
  navigator: Navigator,
): unknown {
  if (nodes.length === 0 || value === undefined) return value;
  const types = nodes.flatMap(typesOf);
  if (Array.isArray(value)) {
    if (!types.includes('array')) return value;
    return value.map((item, index) => convert(item, navigator.child(nodes, index), navigator));
  }
  if (isObject(value) && (types.includes('object') || !types.includes('array'))) {
    return nodes.some(hasProperties) ? convertFields(value, nodes, navigator) : value;
  }
  if (typeof value === 'string') {
    if (nodes.some((node) => literalsOf(node)?.includes(value))) return value;
    if (nodes.some((node) => !literalsOf(node) && typesOf(node).includes('string'))) return value;
    const scalar = readScalar(value, types);
    if (scalar !== undefined) return scalar;
  }
  return types.includes('array') ? convert([value], nodes, navigator) : value;
}

function hasProperties(node: SchemaNode): boolean {
  return Boolean(node.properties ?? node.patternProperties ?? isObject(node.additionalProperties));
}

function convertFields(
  fields: Record<string, unknown>,
  nodes: readonly SchemaNode[],
  navigator: Navigator,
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
    converted[name] = convert(fields[key], navigator.child(nodes, name), navigator);
  }
  return converted;
}

function readScalar(text: string, types: readonly string[]): number | boolean | null | undefined {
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
