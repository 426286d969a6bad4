import type { SchemaNode } from './node.js';

type ByType = Readonly<Record<string, readonly string[]>>;

/** The keywords that apply to one type only. */
export const BY_TYPE: ByType = {
  string: ['minLength', 'maxLength', 'pattern'],
  number: ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'],
  array: ['minItems', 'maxItems', 'uniqueItems', 'items', 'prefixItems', 'contains'],
  object: ['minProperties', 'maxProperties', 'required', 'properties', 'dependentRequired'],
};

/** Says of each of these keywords that it does nothing, if `node` has it and lacks its type. */
export function idleKeywords(node: SchemaNode, keywords: ByType): string[] {
  const types = [node.type ?? []].flat().map((type) => (type === 'integer' ? 'number' : type));
  return Object.entries(keywords)
    .filter(([type]) => types.length > 0 && !types.includes(type))
    .flatMap(([type, names]) =>
      names
        .filter((name) => name in node)
        .map((name) => (name === 'format' ? `The format "${node.format as string}"` : `"${name}"`))
        .map((what) => `${what} is for the type ${type}, and does nothing for ${types.join()}.`),
    );
}
