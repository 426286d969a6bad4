import { invalidSchema } from '@koa-lantern/rules/internal';
import { asSchema } from './as-schema.js';
import { checkNode, isStandardKeyword } from './check-node.js';
import { toModernKeywords } from './dialect.js';
import { locating } from './locating.js';
import { Navigator } from './navigator.js';
import {
  inPlace,
  mapSubschemas,
  type SchemaDocument,
  type SchemaNode,
  type Subschema,
  type Vocabulary,
} from './node.js';
import { inside, References, type Place } from './references.js';
import { slipsOf } from './slips.js';

/** They have done their work once the references are resolved. */
const SPENT = ['$id', '$anchor', '$defs', 'definitions', '$vocabulary'];

/**
 * Checks the user's schema, and copies it into normal form. With no `vocabulary`, it only describes
 * what another library checks: its standard keywords are copied, and nothing is asked of them.
 */
export function normalise(
  schema: unknown,
  vocabulary: Vocabulary | undefined,
): SchemaDocument & { slips: string[] } {
  const references = new References(schema, vocabulary?.schemas ?? []);
  const slips: string[] = [];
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
      if (vocabulary === undefined) {
        for (const keyword of Object.keys(own))
          if (!isStandardKeyword(keyword)) delete own[keyword];
      } else {
        checkNode(own, vocabulary);
        for (const slip of slipsOf(given as object, own, vocabulary.formats))
          slips.push(`At ${location} in the schema: ${slip}`);
      }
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
  const document = { root, targets, locations, slips };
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
