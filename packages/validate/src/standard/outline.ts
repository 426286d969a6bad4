// The types that a Zod or Valibot schema wants as its input, for the conversion of texts. Their JSON
// Schema will not do: Valibot and Zod Mini have none, and Zod's looks past a `preprocess`.
import { invalidSchema } from '@koa-lantern/rules/internal';
import { WORDY_FORMATS } from '../prepare/convert.js';
import { jsonType } from '../schema/navigator.js';
import { isObject, type SchemaNode } from '../schema/node.js';
import { isMarked } from '../schema/secret-keys.js';
import type { StandardSchema } from './contract.js';

/** A Valibot schema, or the `def` of a Zod schema. They use the same names for most things. */
type Definition = Partial<Record<string, unknown>>;

const SCALARS = ['string', 'number', 'boolean', 'null'];
const OPTIONAL = [
  'optional',
  'default',
  'prefault',
  'nullish',
  'undefinedable',
  'undefined',
  'void',
];
/** Where Zod and Valibot have another name for a format than JSON Schema. */
const FORMATS: Readonly<Record<string, string>> = {
  guid: 'uuid',
  url: 'uri',
  datetime: 'date-time',
  iso_date: 'date',
};
/** Each may make a new schema, and that the next. */
const MOST_LAZY = 100;

export function outlineOf(schema: StandardSchema): SchemaNode | undefined {
  const { vendor } = schema['~standard'];
  if (!(vendor === 'valibot' ? 'kind' in schema : '_zod' in schema)) return undefined;
  const known = new Map<unknown, SchemaNode>();
  let lazies = 0;

  function outline(given: unknown): SchemaNode {
    if (!known.has(given)) {
      // Filled afterwards, since a schema may hold itself.
      const node: SchemaNode = {};
      known.set(given, node);
      const definition = definitionOf(given);
      // Valibot would take the promise for a result with no issues.
      if (definition.async === true && (schema as Definition & StandardSchema).async === false) {
        throw invalidSchema(
          'This Valibot schema holds an asynchronous one. Use objectAsync() and its like around that.',
        );
      }
      Object.assign(node, read(definition), marksOf(definition));
    }
    return known.get(given)!;
  }

  function read(definition: Definition): SchemaNode {
    const type = String(definition.type);
    const first = (...names: string[]): unknown =>
      names.map((name) => definition[name]).find(Boolean);
    const below = (...names: string[]): SchemaNode | undefined =>
      first(...names) ? outline(first(...names)) : undefined;

    if (type === 'string') return { type, ...shapeOfText(definition) };
    if (SCALARS.includes(type)) return { type };
    if (type === 'lazy')
      return lazies++ < MOST_LAZY ? { anyOf: targetOf(definition).map(outline) } : {};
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
    if (OPTIONAL.includes(type)) return { anyOf, isOptional: true };
    return anyOf.length === 0 ? {} : { anyOf };
  }

  return outline(schema);
}

function definitionOf(schema: unknown): Definition {
  return (schema as { _zod?: { def: Definition } })._zod?.def ?? (schema as Definition);
}

/** Nothing if it depends on the input, or on a constant that is not there yet. */
function targetOf({ getter }: Definition): unknown[] {
  try {
    const target: unknown =
      typeof getter === 'function' && getter.length === 0 ? getter() : undefined;
    return isObject(target) && !(target instanceof Promise) ? [target] : [];
  } catch {
    return [];
  }
}

/** What tells that a text such as `5` is not meant for this string, in a union with a number. */
function shapeOfText(definition: Definition): SchemaNode {
  const steps = [
    definition,
    ...((definition.checks ?? definition.pipe ?? []) as unknown[]).map(definitionOf),
  ];
  const names = steps.map(
    ({ format, kind, type }) => format ?? (kind === 'validation' ? type : undefined),
  );
  const format = names
    .map((name) => FORMATS[String(name)] ?? name)
    .find((name) => WORDY_FORMATS.includes(name));
  return { format };
}

/** Valibot's metadata may stand anywhere in a pipe. */
function marksOf({ pipe }: Definition): SchemaNode {
  const steps = (Array.isArray(pipe) ? pipe : []) as Definition[];
  return steps.some(({ metadata }) => isObject(metadata) && isMarked(metadata))
    ? { writeOnly: true }
    : {};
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
