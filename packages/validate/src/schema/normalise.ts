import type { Catalogue } from '@koa-lantern/rules';
import { invalidSchema } from '@koa-lantern/rules/internal';
import { checkNode } from './check-node.js';
import { toModernKeywords } from './dialect.js';
import { Navigator } from './navigator.js';
import {
  inPlace,
  isObject,
  mapSubschemas,
  type SchemaDocument,
  type SchemaNode,
  type Subschema,
} from './node.js';
import { inside, References, type Place } from './references.js';

/** They have done their work once the references are resolved. */
const SPENT = ['$id', '$anchor', '$defs', 'definitions', '$vocabulary'];
const LOCATED = Symbol('located');

/** Checks the user's schema, and copies it into normal form. */
export function normalise(
  schema: unknown,
  shared: readonly object[],
  catalogue: Catalogue,
): SchemaDocument {
  const references = new References(schema, shared);
  const targets = new Map<string, Subschema>();
  const locations = new Map<SchemaNode, string>();
  const keys = new Map<string, string>();

  function keyOf(place: Place): string {
    let key = keys.get(place.location);
    if (key === undefined) {
      keys.set(place.location, (key = `#/$defs/${keys.size}`));
      targets.set(key, copy(place));
    }
    return key;
  }

  function copy(place: Place): Subschema {
    const { schema: given, location } = place;
    if (typeof given === 'boolean') return given;
    return locating(location, () => {
      const own = toModernKeywords(asSchema(given));
      checkNode(own, catalogue);
      const kept = own.skip ? skipped(own) : own;
      const node = mapSubschemas(kept, (each, _keyword, path) => copy(inside(place, each, path)));
      for (const keyword of SPENT) delete node[keyword];
      const { $dynamicRef } = node;
      // Ajv would take the root for an anchor that it has not passed on its way.
      if (typeof $dynamicRef === 'string' && !node.$ref && !references.isDynamic($dynamicRef)) {
        node.$ref = $dynamicRef;
        delete node.$dynamicRef;
      }
      if (node.$ref !== undefined) node.$ref = keyOf(references.resolve(node.$ref, place));
      locations.set(node, location);
      return node;
    });
  }

  let root = copy(references.root);
  // Or the top of a cyclic value would be checked by one copy of the schema, and then by the other.
  const keyOfRoot = keys.get(references.root.location);
  if (keyOfRoot !== undefined) locations.set((root = { $ref: keyOfRoot }), '#');
  const document = { root, targets, locations };
  checkProgress(document);
  liftSkipped(document);
  return document;
}

/** A reference that comes back to itself with no step into the value would never end. */
function checkProgress(document: SchemaDocument): void {
  for (const [start, location] of document.locations) {
    if (start.$ref === undefined) continue;
    if (inPlace(document, document.targets.get(start.$ref)!).has(start))
      throw invalidSchema(`At ${location} the schema refers to itself for the same value.`);
  }
}

/** Adds the place in the schema to the message of what `work` throws. */
export function locating<Result>(location: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (LOCATED in (cause as Error)) throw cause;
    const error = invalidSchema(`At ${location} in the schema: ${(cause as Error).message}`);
    throw Object.defineProperty(error, LOCATED, { value: true });
  }
}

function asSchema(given: unknown): Record<string, unknown> {
  if (!isObject(given)) throw invalidSchema('A schema must be an object, true or false.');
  if (typeof given.validateSync === 'function') {
    throw invalidSchema('This is a validator. Use its "schema".');
  }
  if ('~refine' in given || '~codec' in given) {
    throw invalidSchema("Ajv runs neither TypeBox's Refine nor its Codec. Use withChecks().");
  }
  return given;
}

function skipped(node: SchemaNode): SchemaNode {
  return { skip: true, title: node.title, titles: node.titles, default: node.default };
}

/** It waits until all references are resolved, since `skip` may stand behind one. */
function liftSkipped(document: SchemaDocument): void {
  const certain = new Navigator(document, false);
  for (const node of document.locations.keys()) {
    node.required &&= node.required.filter(
      (name) => !certain.property(node, name).some(({ skip }) => skip),
    );
  }
}
