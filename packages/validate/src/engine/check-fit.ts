import { invalidSchema, typesForRule } from '@koa-lantern/rules/internal';
import { typesOf, type Navigator } from '../schema/navigator.js';
import { inPlace, isObject, type SchemaDocument, type SchemaNode } from '../schema/node.js';
import { locating } from '../schema/locating.js';
import type { Use } from './use.js';

/** The keys of each rule's entries that name a property. */
const NAMING_KEYS: Readonly<Record<string, readonly string[]>> = {
  'object.requiredIf': ['field', 'when'],
  'object.requiredBy': ['field'],
  'object.sameAs': ['field', 'as'],
};

/** Throws for a rule or a check that does not fit the value which the schema around it describes. */
export function checkFit(
  document: SchemaDocument,
  usesByNode: ReadonlyMap<SchemaNode, readonly Use[]>,
  certain: Navigator,
): void {
  let families: Set<SchemaNode>[] | undefined;

  /** All that may describe the same value, such as the other parts of an `allOf` around it. */
  function familyOf(node: SchemaNode): SchemaNode[] {
    families ??= [...document.locations.keys()].map((each) => inPlace(document, each));
    return families.flatMap((family) => (family.has(node) ? [...family] : []));
  }

  for (const [node, location] of document.locations) {
    locating(location, () => {
      for (const each of certain.expand(node)) {
        for (const use of usesByNode.get(each)!) checkType(use, node, certain);
      }
      for (const use of usesByNode.get(node)!) {
        for (const field of fieldsOf(use)) checkField(use, field, familyOf(node), certain);
      }
    });
  }
}

function checkType({ name }: Use, node: SchemaNode, certain: Navigator): void {
  const wanted = typesForRule(name);
  if (wanted === undefined || admits(node, wanted, certain)) return;
  throw invalidSchema(
    `"${name}" is for the type ${wanted.join(' or ')}, which this value cannot have. ` +
      'Change the type, or use another rule.',
  );
}

function admits(subschema: unknown, wanted: readonly string[], certain: Navigator): boolean {
  return certain.expand(subschema).every((node) => {
    const types = typesOf(node).map((type) => (type === 'integer' ? 'number' : type));
    return (
      (types.length === 0 || types.some((type) => wanted.includes(type))) &&
      [node.anyOf, node.oneOf].every(
        (branches) => branches?.some((branch) => admits(branch, wanted, certain)) ?? true,
      )
    );
  });
}

function fieldsOf({ name, node, check }: Use): readonly string[] {
  const keys = NAMING_KEYS[name];
  if (keys === undefined) return check?.fields ?? [];
  const entries = Reflect.get(node.object!, name.split('.')[1]!) as Record<string, string>[];
  return entries.flatMap((entry) => keys.map((key) => entry[key]!));
}

function checkField(use: Use, field: string, family: SchemaNode[], certain: Navigator): void {
  const names = new Set(family.flatMap(({ properties = {} }) => Object.keys(properties)));
  const mayHaveField = (node: SchemaNode): boolean =>
    '$dynamicRef' in node ||
    node.required?.includes(field) === true ||
    [node.additionalProperties, node.unevaluatedProperties].some(isObject) ||
    Object.keys(node.patternProperties ?? {}).some((pattern) => certain.matches(pattern, field));
  if (names.size === 0 || names.has(field) || family.some(mayHaveField)) return;
  throw invalidSchema(
    `${use.check ? 'A check' : `"${use.name}"`} names the field "${field}", which is not in ` +
      `"properties". Add it there, or use one of: ${[...names].join(', ')}.`,
  );
}
