import { invalidSchema } from '@koa-lantern/rules/internal';
import { isObject, type SchemaNode } from './node.js';

const DIALECTS = /^https?:\/\/json-schema\.org\/(?:draft\/2020-12|draft-0[67])\/schema#?$/;

/**
 * A copy of one subschema in the keywords of 2020-12. Those of draft-07 are known by their shape,
 * with or without `$schema`: TypeBox writes tuples that way.
 */
export function toModernKeywords(given: Record<string, unknown>): SchemaNode {
  const { $schema, additionalItems, dependencies, nullable, ...rest } = given;
  const node = Object.fromEntries(
    Object.entries(rest).filter(([, value]) => value !== undefined),
  ) as SchemaNode;
  if ($schema !== undefined && !DIALECTS.test(String($schema))) {
    throw invalidSchema(
      `"$schema" must name draft 2020-12 or draft-07, but is ${String($schema)}.`,
    );
  }

  if (Array.isArray(node.items)) {
    if (node.items.length > 0) node.prefixItems = node.items;
    node.items = (additionalItems as SchemaNode | undefined) ?? true;
  } else if (additionalItems !== undefined) {
    throw invalidSchema('"additionalItems" has no effect unless "items" is a list.');
  }
  for (const [name, each] of Object.entries(dependencies ?? {})) {
    const keyword = Array.isArray(each) ? 'dependentRequired' : 'dependentSchemas';
    node[keyword] = { ...(node[keyword] as object), [name]: each as unknown };
  }
  // OpenAPI 3.0's way to admit null.
  if (nullable === true && node.type) node.type = [...new Set([node.type, 'null'].flat())];

  if (node.pattern instanceof RegExp) {
    if (/[ims]/.test(node.pattern.flags)) throw invalidSchema('A "pattern" can have no flags.');
    node.pattern = node.pattern.source;
  }
  if (isObject(node.properties) && Object.hasOwn(node.properties, '__proto__')) {
    throw invalidSchema('A property cannot be named "__proto__".');
  }
  return node;
}
