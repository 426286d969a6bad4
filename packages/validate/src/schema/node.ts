import type { Catalogue } from '@koa-lantern/rules';
import { isObject } from '@koa-lantern/rules/internal';
import type { Formats } from '../formats.js';
import type { SchemaKeywords } from '../keywords.js';

export { isObject };

/** One subschema in normal form: 2020-12, with every `$ref` a key of the document's `targets`. */
export interface SchemaNode extends SchemaKeywords {
  [keyword: string]: unknown;
  $ref?: string;
  type?: string | string[];
  title?: string;
  const?: unknown;
  enum?: unknown[];
  default?: unknown;
  required?: string[];
  properties?: Record<string, Subschema>;
  patternProperties?: Record<string, Subschema>;
  additionalProperties?: Subschema;
  prefixItems?: Subschema[];
  items?: Subschema;
  allOf?: Subschema[];
  anyOf?: Subschema[];
  oneOf?: Subschema[];
}

export type Subschema = SchemaNode | boolean;

export interface SchemaDocument {
  root: Subschema;
  targets: Map<string, Subschema>;
  /** Where each node stood in the user's schema, for errors. */
  locations: Map<SchemaNode, string>;
}

/** What a schema may name. */
export interface Vocabulary {
  catalogue: Catalogue;
  formats: Formats;
  /** Those that a `$ref` may name by their `$id`. */
  schemas: readonly object[];
}

/** The keywords that hold subschemas: one, a list of them, or some by name. */
export const APPLICATORS: Readonly<Record<string, 'one' | 'list' | 'map'>> = {
  ...{ not: 'one', if: 'one', then: 'one', else: 'one', contains: 'one', propertyNames: 'one' },
  ...{ items: 'one', unevaluatedItems: 'one' },
  ...{ additionalProperties: 'one', unevaluatedProperties: 'one' },
  ...{ allOf: 'list', anyOf: 'list', oneOf: 'list', prefixItems: 'list' },
  ...{ properties: 'map', patternProperties: 'map', dependentSchemas: 'map' },
};

export const COMPOSERS = ['allOf', 'anyOf', 'oneOf'] as const;
const IN_PLACE = [...COMPOSERS, 'not', 'if', 'then', 'else', 'dependentSchemas'];

/** A copy of `node` with each direct subschema replaced. `path` leads from the node to it. */
export function mapSubschemas(
  node: SchemaNode,
  replace: (subschema: Subschema, keyword: string, path: string) => Subschema,
): SchemaNode {
  const copy = { ...node };
  for (const [keyword, kind] of Object.entries(APPLICATORS)) {
    const given = node[keyword];
    const at = (each: unknown, key: string | number): Subschema =>
      replace(each as Subschema, keyword, `/${keyword}/${escapeToken(String(key))}`);
    if (kind === 'one' && given !== undefined) {
      copy[keyword] = replace(given as Subschema, keyword, `/${keyword}`);
    } else if (kind === 'list' && Array.isArray(given)) {
      copy[keyword] = given.map(at);
    } else if (kind === 'map' && isObject(given)) {
      copy[keyword] = Object.fromEntries(
        Object.entries(given).map(([key, each]) => [key, at(each, key)]),
      );
    }
  }
  return copy;
}

/** `start`, and every node that it holds or refers to, at any depth. */
export function reachable(
  document: SchemaDocument,
  start: Subschema,
  through?: readonly string[],
): Set<SchemaNode> {
  const found = new Set<SchemaNode>();
  const add = (each: Subschema): Subschema => (isObject(each) && found.add(each), each);
  add(start);
  for (const node of found) {
    mapSubschemas(node, (each, keyword) =>
      through?.includes(keyword) === false ? each : add(each),
    );
    if (node.$ref !== undefined) add(document.targets.get(node.$ref)!);
  }
  return found;
}

/** `start`, and every node that it applies to the same value, at any depth. */
export function inPlace(document: SchemaDocument, start: Subschema): Set<SchemaNode> {
  return reachable(document, start, IN_PLACE);
}

export function escapeToken(key: string): string {
  return key.replaceAll('~', '~0').replaceAll('/', '~1');
}

export function tokensOf(pointer: string): string[] {
  const tokens = pointer.split('/').slice(1);
  return tokens.map((token) => token.replaceAll('~1', '/').replaceAll('~0', '~'));
}
