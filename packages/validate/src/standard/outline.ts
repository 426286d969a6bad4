// The types that a Zod or Valibot schema wants as its input, for the conversion of texts. Their JSON
// Schema will not do: Valibot and Zod Mini have none, and Zod's looks past a `preprocess`.
import { jsonType } from '../schema/navigator.js';
import { isObject, type SchemaNode } from '../schema/node.js';
import type { StandardSchema } from './contract.js';

/** A Valibot schema, or the `def` of a Zod schema. They use the same names for most things. */
type Definition = Partial<Record<string, unknown>>;

const SCALARS = ['string', 'number', 'boolean', 'null'];
const OPTIONAL = ['optional', 'default', 'prefault', 'nullish', 'undefinedable'];

export function outlineOf(schema: StandardSchema): SchemaNode | undefined {
  const { vendor } = schema['~standard'];
  if (!(vendor === 'valibot' ? 'kind' in schema : '_zod' in schema)) return undefined;
  const known = new Map<unknown, SchemaNode>();

  function outline(given: unknown): SchemaNode {
    if (!known.has(given)) {
      // Filled afterwards, since a schema may hold itself.
      const node: SchemaNode = {};
      known.set(given, node);
      const { _zod } = given as { _zod?: { def: Definition } };
      Object.assign(node, read(_zod?.def ?? (given as Definition)));
    }
    return known.get(given)!;
  }

  function read(definition: Definition): SchemaNode {
    const type = String(definition.type);
    const first = (...names: string[]): unknown =>
      names.map((name) => definition[name]).find(Boolean);
    const below = (...names: string[]): SchemaNode | undefined =>
      first(...names) ? outline(first(...names)) : undefined;

    if (SCALARS.includes(type)) return { type };
    const literals = literalsOf(type, definition);
    if (literals !== undefined)
      return { enum: literals.filter((each) => SCALARS.includes(jsonType(each))) };
    if (type.endsWith('object')) {
      const entries = Object.entries(first('shape', 'entries') as object);
      const properties = Object.fromEntries(entries.map(([name, each]) => [name, outline(each)]));
      const rest = below('catchall', 'rest');
      return {
        type: 'object',
        properties,
        additionalProperties: Object.keys(rest ?? {}).length > 0 ? rest : undefined,
      };
    }
    if (type === 'record')
      return { type: 'object', additionalProperties: below('valueType', 'value') };
    if (type === 'array' || type.includes('tuple')) {
      const prefixItems = (definition.items as unknown[] | undefined)?.map(outline);
      return { type: 'array', prefixItems, items: below('element', 'item', 'rest') };
    }
    const inner =
      first('options') ??
      ['innerType', 'wrapped', 'in', 'left', 'right'].map((name) => definition[name]);
    const anyOf = (inner as unknown[]).filter(isObject).map(outline);
    if (type === 'nullable' || type === 'nullish') anyOf.push({ type: 'null' });
    return anyOf.length === 0 ? {} : { anyOf, isOptional: OPTIONAL.includes(type) };
  }

  return outline(schema);
}

function literalsOf(
  type: string,
  { options, entries, values, literal }: Definition,
): unknown[] | undefined {
  if (type === 'literal') return (values as unknown[] | undefined) ?? [literal];
  if (type !== 'enum' && type !== 'picklist') return undefined;
  // A numeric enum of TypeScript also maps its numbers back to their names.
  const isForward = ([key]: [string, unknown]): boolean =>
    !Object.values(entries as object).includes(Number(key));
  return (
    (options as unknown[] | undefined) ??
    Object.entries(entries as object)
      .filter(isForward)
      .map(([, value]): unknown => value)
  );
}
