import { invalidSchema } from '@koa-lantern/rules/internal';
import { asSchema } from './as-schema.js';
import { toModernKeywords } from './dialect.js';
import { locating } from './locating.js';
import { escapeToken, isObject, mapSubschemas, tokensOf, type SchemaNode } from './node.js';

/** A subschema as the user wrote it. */
export interface Place {
  schema: unknown;
  location: string;
  /** The URI that its references are relative to, before its own `$id` applies. */
  base: string;
}

const ORIGIN = 'schema://local/';
const MAX_NESTING = 200;

/** Finds what a `$ref` means, in the schema itself and in the shared ones. */
export class References {
  readonly root: Place;
  /** A schema that is used twice brings its `$id` twice. */
  readonly #named = new Map<string, Place[]>();

  readonly #dynamicAnchors: unknown[] = [];

  constructor(schema: unknown, shared: readonly object[]) {
    this.root = { schema, location: '#', base: ORIGIN };
    this.#name(ORIGIN, this.root);
    this.#index(this.root, 0);
    for (const each of shared) {
      const location = `${String((each as SchemaNode).$id)}#`;
      this.#index({ schema: each, location, base: ORIGIN }, 0);
    }
  }

  resolve(reference: string, from: Place): Place {
    const { href, hash } = toUrl(reference, baseWithin(from));
    const isPointer = hash === '' || hash.startsWith('#/');
    let place = this.#nearest(isPointer ? href.replace(/#.*/, '') : href, from);
    for (const token of isPointer ? tokensOf(decodeURIComponent(hash)) : []) {
      if (place === undefined || !Object.hasOwn(Object(place.schema) as object, token)) {
        place = undefined;
      } else {
        place = inside(place, Reflect.get(place.schema as object, token), `/${escapeToken(token)}`);
      }
    }
    if (place !== undefined) return place;
    throw invalidSchema(
      `"$ref": "${reference}" leads nowhere. Add its schema to "$defs", or to the "schemas" ` +
        'option with that "$id". Nothing is fetched.',
    );
  }

  /** A `$dynamicRef` that has no anchors to choose from is a plain `$ref`. */
  isDynamic(reference: string): boolean {
    const name = reference.split('#')[1];
    return this.#dynamicAnchors.filter((anchor) => anchor === name).length > 1;
  }

  #index(place: Place, depth: number): void {
    if (!isObject(place.schema)) return;
    if (depth > MAX_NESTING) throw invalidSchema('The schema holds itself. Use "$ref" for that.');
    const node = locating(place.location, () => toModernKeywords(asSchema(place.schema)));
    const base = baseWithin(place);
    if (typeof node.$id === 'string') this.#name(toUrl(node.$id, place.base).href, place);
    if (node.$dynamicAnchor !== undefined) this.#dynamicAnchors.push(node.$dynamicAnchor);
    for (const anchor of [node.$anchor, node.$dynamicAnchor]) {
      if (typeof anchor === 'string') this.#name(toUrl(`#${anchor}`, base).href, place);
    }
    mapSubschemas(node, (each, _keyword, path) => {
      this.#index(inside(place, each, path), depth + 1);
      return each;
    });
    for (const keyword of ['$defs', 'definitions']) {
      for (const [key, each] of Object.entries(node[keyword] ?? {})) {
        this.#index(inside(place, each, `/${keyword}/${escapeToken(key)}`), depth + 1);
      }
    }
  }

  #name(uri: string, place: Place): void {
    const key = uri.replace(/#$/, '');
    this.#named.set(key, [...(this.#named.get(key) ?? []), place]);
  }

  #nearest(uri: string, { location }: Place): Place | undefined {
    const steps = location.split('/');
    const shared = (place: Place): number => {
      const parting = place.location.split('/').findIndex((step, at) => step !== steps[at]);
      return parting === -1 ? place.location.split('/').length : parting;
    };
    return this.#named.get(uri)?.toSorted((a, b) => shared(b) - shared(a))[0];
  }
}

export function inside(place: Place, schema: unknown, path: string): Place {
  return { schema, location: place.location + path, base: baseWithin(place) };
}

function baseWithin({ schema, base }: Place): string {
  const id = isObject(schema) ? schema.$id : undefined;
  return typeof id === 'string' ? toUrl(id, base).href.replace(/#.*/, '') : base;
}

/** A URN can be no base for a relative name, which then counts from the top. */
function toUrl(reference: string, base: string): URL {
  const usable = [base, ORIGIN].find((each) => URL.canParse(reference, each));
  if (usable === undefined) throw invalidSchema(`"${reference}" is no URI.`);
  return new URL(reference, usable);
}
