import { compilePattern } from '@koa-lantern/rules/internal';
import { isObject, type SchemaDocument, type SchemaNode, type Subschema } from './node.js';

type Nodes = readonly SchemaNode[];

/** Tells which subschemas apply to a place in the data. */
export class Navigator {
  readonly #document: SchemaDocument;
  readonly #followsBranches: boolean;
  readonly #expanded = new Map<SchemaNode, Nodes>();
  readonly #patterns = new Map<string, RegExp>();

  /** With `followsBranches`, also those that may apply: a union's, and `then` and `else`. */
  constructor(document: SchemaDocument, followsBranches: boolean) {
    this.#document = document;
    this.#followsBranches = followsBranches;
  }

  get root(): Nodes {
    return this.expand(this.#document.root);
  }

  /** The subschema, and those that it applies to the same value. */
  expand(subschema: unknown): Nodes {
    if (!isObject(subschema)) return [];
    let nodes = this.#expanded.get(subschema);
    if (nodes === undefined) {
      const found = new Set<SchemaNode>([subschema]);
      for (const node of found) {
        for (const each of this.#beside(node)) if (isObject(each)) found.add(each);
      }
      this.#expanded.set(subschema, (nodes = [...found]));
    }
    return nodes;
  }

  /** A number is an index in a list. */
  child(nodes: Nodes, key: string | number): Nodes {
    const direct = nodes.flatMap((node) => this.directChildren(node, key));
    if (direct.length === 1) return this.expand(direct[0]);
    return [...new Set(direct.flatMap((each) => this.expand(each)))];
  }

  /** What `node`, and those beside it, say of a property by its name. */
  property(node: SchemaNode, name: string): Nodes {
    return this.expand(node).flatMap(({ properties = {} }) =>
      Object.hasOwn(properties, name) ? this.expand(properties[name]) : [],
    );
  }

  /** What `node` itself says of one item or property. */
  directChildren(node: SchemaNode, key: string | number): Subschema[] {
    if (typeof key === 'number') return [node.prefixItems?.[key] ?? node.items ?? []].flat();
    const { properties, patternProperties, additionalProperties } = node;
    const found = properties && Object.hasOwn(properties, key) ? [properties[key]!] : [];
    for (const source in patternProperties) {
      if (this.matches(source, key)) found.push(patternProperties[source]!);
    }
    return found.length > 0 || additionalProperties === undefined ? found : [additionalProperties];
  }

  matches(pattern: string, text: string): boolean {
    if (!this.#patterns.has(pattern)) this.#patterns.set(pattern, compilePattern(pattern));
    return this.#patterns.get(pattern)!.test(text);
  }

  #beside(node: SchemaNode): unknown[] {
    const certain = [node.$ref && this.#document.targets.get(node.$ref), ...(node.allOf ?? [])];
    if (!this.#followsBranches) return certain;
    const dependent = Object.values(node.dependentSchemas ?? {}) as unknown[];
    return [...certain, node.anyOf, node.oneOf, node.then, node.else, dependent].flat();
  }
}

/** The JSON types that a node names, by `type` or by its literals. */
export function typesOf(node: SchemaNode): string[] {
  return node.type === undefined ? (literalsOf(node) ?? []).map(jsonType) : [node.type].flat();
}

export function literalsOf(node: SchemaNode): unknown[] | undefined {
  return 'const' in node ? [node.const] : node.enum;
}

export function jsonType(value: unknown): string {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : typeof value;
}
