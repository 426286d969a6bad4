import { isObject, type SchemaNode, type Subschema } from '@koa-lantern/validate/internal';
import type { Section } from '../document/components.js';

/** An object's schema as a flat list, which is all that parameters and form fields can be. */
export interface Fields {
  properties: Map<string, Subschema>;
  required: Set<string>;
  /** What is said of the object as a whole. */
  descriptions: string[];
}

/** The fields of a value that meets all of `roots`, which are published schemas. */
export function fieldsOf(roots: readonly Subschema[], schemas: Section<Subschema>): Fields {
  const parts = roots.filter(isObject).flatMap((node: SchemaNode): Fields[] => {
    const inner = [...(node.$ref ? [schemas.resolve(node.$ref)] : []), ...(node.allOf ?? [])];
    const choices = [node.anyOf, node.oneOf].filter((branches) => branches !== undefined);
    if (node.if !== undefined) choices.push([node.then ?? true, node.else ?? true] as Subschema[]);
    return [
      {
        properties: new Map(Object.entries(node.properties ?? {})),
        required: new Set(node.required),
        descriptions: typeof node.description === 'string' ? [node.description] : [],
      },
      fieldsOf(inner, schemas),
      ...choices.map((branches) =>
        join(
          branches.map((branch) => fieldsOf([branch], schemas)),
          'anyOf',
        ),
      ),
    ];
  });
  const fields = join(parts, 'allOf');
  for (const name of fields.required) {
    if (!fields.properties.has(name)) fields.properties.set(name, true);
  }
  return fields;
}

function join(parts: Fields[], keyword: 'allOf' | 'anyOf'): Fields {
  const names = new Set(parts.flatMap(({ properties }) => [...properties.keys()]));
  const schemaOf = (name: string): Subschema =>
    combine(
      parts.map(({ properties }) => properties.get(name)).filter((each) => each !== undefined),
      keyword,
    );
  const required = parts
    .flatMap((part) => [...part.required])
    .filter((name) => keyword === 'allOf' || parts.every((part) => part.required.has(name)));
  return {
    properties: new Map([...names].map((name) => [name, schemaOf(name)])),
    required: new Set(required),
    descriptions: [...new Set(parts.flatMap(({ descriptions }) => descriptions))],
  };
}

/** One schema for several, with no wrapper where they are all the same. */
export function combine(all: readonly Subschema[], keyword: 'allOf' | 'anyOf'): Subschema {
  const distinct = [...new Map(all.map((each) => [JSON.stringify(each), each])).values()];
  const telling = distinct.filter((each) => each !== true);
  return telling.length > 1 ? { [keyword]: telling } : (telling[0] ?? true);
}
