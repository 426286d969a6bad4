import { invalidSchema } from '@koa-lantern/rules/internal';
import { COMPOSERS, isObject, type SchemaNode } from './node.js';

const DIALECTS = /^https?:\/\/json-schema\.org\/(?:draft\/2020-12|draft-0[67])\/schema#?$/;
const EXCLUSIVE = { exclusiveMinimum: 'minimum', exclusiveMaximum: 'maximum' };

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
  // Ajv refuses an empty list, which admits nothing.
  if (Array.isArray(node.enum) && node.enum.length === 0) {
    delete node.enum;
    node.not = true;
  }
  if (nullable === true) admitNull(node);
  moveExclusiveLimits(node);

  if (node.pattern instanceof RegExp) {
    if (/[ims]/.test(node.pattern.flags)) throw invalidSchema('A "pattern" can have no flags.');
    node.pattern = node.pattern.source;
  }
  // TypeBox's Record means all keys by this, but a dot matches no line break.
  if (Object.keys(node.patternProperties ?? {}).join() === '^.*$') {
    node.patternProperties = { '^': node.patternProperties!['^.*$']! };
  }
  if (isObject(node.properties) && Object.hasOwn(node.properties, '__proto__')) {
    throw invalidSchema('A property cannot be named "__proto__".');
  }
  return node;
}

/** OpenAPI 3.0's `nullable`, also in its common place beside a reference or a union. */
function admitNull(node: SchemaNode): void {
  if (node.type) node.type = [...new Set([node.type, 'null'].flat())];
  const held = ['$ref', ...COMPOSERS].filter((keyword) => keyword in node);
  if (held.length === 0) return;
  const inner = Object.fromEntries(held.map((keyword) => [keyword, node[keyword]]));
  for (const keyword of held) delete node[keyword];
  node.anyOf = [inner, { type: 'null' }];
}

/** In OpenAPI 3.0, `exclusiveMinimum` is a flag on `minimum`. */
function moveExclusiveLimits(node: SchemaNode): void {
  for (const [flag, limit] of Object.entries(EXCLUSIVE)) {
    if (typeof node[flag] !== 'boolean' || !(limit in node)) continue;
    if (node[flag]) node[flag] = node[limit];
    delete node[node[flag] === false ? flag : limit];
  }
}
