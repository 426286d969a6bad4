import type { Description } from '@koa-lantern/shared';
import type { ValidatorOptions } from '@koa-lantern/validate';
import {
  documentFor,
  isObject,
  mapSubschemas,
  vocabularyOf,
  type SchemaDocument,
  type SchemaNode,
  type Subschema,
} from '@koa-lantern/validate/internal';
import type { Section } from '../document/components.js';
import { publishNode, type Source } from './publish-node.js';

export interface Usage {
  role: Source['role'];
  validation?: Description['validation'];
  /** For a recursive schema that has no name of its own. */
  hint: string;
}

/** A schema of `validate` as OpenAPI's. What it refers to goes into `schemas`. */
export function publish(schema: object, usage: Usage, schemas: Section<Subschema>): SchemaNode {
  const { role, validation, hint } = usage;
  const vocabulary = vocabularyOf(validation as ValidatorOptions | undefined);
  const document = documentFor(schema, vocabulary, role === 'reply' ? 'output' : 'input');
  const source = { document, catalogue: vocabulary.catalogue, role };
  const published = new Map<SchemaNode, SchemaNode>();

  function convert(node: Subschema, link: (key: string) => string): Subschema {
    if (!isObject(node)) return node;
    if (!published.has(node)) published.set(node, publishNode(node, source));
    const copy = mapSubschemas(published.get(node)!, (each) => convert(each, link));
    if (copy.$ref !== undefined) copy.$ref = link(copy.$ref);
    return copy;
  }

  /** The same for equal targets, whichever schema holds them and however it numbers them. */
  function identityOf(start: string): string {
    const keys = [start];
    const link = (key: string): string =>
      String(keys.includes(key) ? keys.indexOf(key) : keys.push(key) - 1);
    const closure: Subschema[] = [];
    for (const key of keys) closure.push(convert(document.targets.get(key)!, link));
    return JSON.stringify([givenName(start, document, schema), closure]);
  }

  const references = new Map<string, string>();
  function linkToComponent(key: string): string {
    if (!references.has(key)) {
      const name = givenName(key, document, schema) ?? hint;
      const make = (): Subschema => convert(document.targets.get(key)!, linkToComponent);
      references.set(key, schemas.addOnce(name, identityOf(key), make).$ref);
    }
    return references.get(key)!;
  }

  return convert(document.root, linkToComponent) as SchemaNode;
}

/** Its key in `$defs`, the end of its `$id`, or its title. */
function givenName(key: string, document: SchemaDocument, root: object): string | undefined {
  const target = document.targets.get(key);
  if (!isObject(target)) return undefined;
  const location = document.locations.get(target)!;
  const defined = /\/(?:\$defs|definitions)\/([^/]+)$/.exec(location)?.[1];
  const id = location === '#' ? (root as SchemaNode).$id : /^(.+)#$/.exec(location)?.[1];
  const ofId = typeof id === 'string' ? /([^/:#]+?)(?:\.json)?#?$/.exec(id)?.[1] : undefined;
  return defined ?? ofId ?? target.title;
}
