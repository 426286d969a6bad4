import {
  isObject,
  mapSubschemas,
  type SchemaNode,
  type Subschema,
} from '@koa-lantern/validate/internal';
import type { Section } from '../document/components.js';

/** A place in the document that holds a schema. */
export interface Slot {
  holder: { schema?: Subschema };
  /** A name for the schema, should it have no title. */
  hint: string;
  /** Annotations for this place alone, which must not keep the schema from being shared. */
  notes?: SchemaNode;
}

/** Below this many characters of JSON, a reference saves little and costs the reader a click. */
const LARGE = 200;
/** Properties whose name says too little to name a component alone. */
const VAGUE = ['data', 'error', 'errors', 'info', 'items', 'result', 'value'];

/** Moves repeated large schemas and titled objects to `schemas`, and drops the unused ones there. */
export function shareSchemas(slots: readonly Slot[], schemas: Section<Subschema>): void {
  const counts = new Map<string, number>();
  /** The components that are in use, by their JSON. */
  const named = new Map<string, string>();
  const used = new Set<string>();

  function count(node: Subschema): Subschema {
    if (!isObject(node)) return node;
    const text = JSON.stringify(node);
    counts.set(text, (counts.get(text) ?? 0) + 1);
    if (counts.get(text)! > 1) return node;
    mapSubschemas(node, count);
    if (node.$ref !== undefined && !used.has(node.$ref)) {
      used.add(node.$ref);
      named.set(JSON.stringify(schemas.resolve(node.$ref)), node.$ref);
      count(schemas.resolve(node.$ref));
    }
    return node;
  }

  function shareBelow(node: SchemaNode, hint: string): SchemaNode {
    return mapSubschemas(node, (each, keyword, path) => {
      if (keyword !== 'properties') return share(each, keyword === 'items' ? `${hint} item` : hint);
      const name = path.slice('/properties/'.length);
      return share(each, VAGUE.includes(name) ? `${hint} ${name}` : name);
    });
  }

  function share(node: Subschema, hint: string): Subschema {
    if (!isObject(node)) return node;
    const text = JSON.stringify(node);
    const isRepeated = text.length >= LARGE && counts.get(text)! > 1;
    const isModel = node.title !== undefined && node.properties !== undefined;
    if (!isRepeated && !isModel) return shareBelow(node, hint);
    if (named.has(text)) return { $ref: named.get(text)! };
    const name = node.title ?? hint;
    return schemas.addOnce(name, text, () => shareBelow(node, name));
  }

  const filled = slots.filter(({ holder }) => holder.schema !== undefined);
  for (const { holder } of filled) count(holder.schema!);
  for (const name of schemas.values.keys()) {
    if (!used.has(schemas.referenceTo(name).$ref)) schemas.values.delete(name);
  }
  for (const [name, node] of [...schemas.values]) {
    if (isObject(node)) schemas.values.set(name, shareBelow(node, name));
  }
  for (const { holder, hint, notes } of filled) {
    const schema = share(holder.schema!, hint);
    holder.schema =
      notes && isObject(schema) ? { ...schema, allOf: [...(schema.allOf ?? []), notes] } : schema;
  }
}
