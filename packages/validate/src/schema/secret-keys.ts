import type { Navigator } from './navigator.js';
import type { SchemaNode } from './node.js';

type Nodes = readonly SchemaNode[];

/** Which keys a schema marks as secret, by `writeOnly`, `format: 'password'` or `x-secret`. */
export interface SecretKeys {
  /** Those that it names, at any depth. */
  readonly named: readonly string[];
  /** With those of `value` that only a rule for the whole of it covers. */
  of(value: unknown): readonly string[];
}

const MAX_KEYS = 100;

/** A library may describe one schema in several ways, and have a mark in only one. */
export function secretKeysOf(navigators: readonly Navigator[]): SecretKeys {
  const all = [...new Set(navigators)].map(secretKeysIn);
  if (all.length === 1) return all[0]!;
  return {
    named: [...new Set(all.flatMap(({ named }) => named))],
    of: (value) => all.flatMap((each) => each.of(value)),
  };
}

function secretKeysIn(navigator: Navigator): SecretKeys {
  const expandAll = (subschemas: unknown[]): Nodes =>
    subschemas.flat().flatMap((each) => navigator.expand(each));
  const unnamedOf = (node: SchemaNode): Nodes =>
    expandAll([
      node.items,
      node.prefixItems,
      node.additionalProperties,
      Object.values(node.patternProperties ?? {}),
    ]);

  /** A list of secrets, or a map of them, is secret as a whole. */
  function isSecret(nodes: Nodes): boolean {
    const all = new Set(nodes);
    for (const node of all) for (const inner of unnamedOf(node)) all.add(inner);
    return [...all].some(isMarked);
  }

  const named = new Set<string>();
  const all = new Set(navigator.root);
  for (const node of all) {
    for (const inner of unnamedOf(node)) all.add(inner);
    for (const [name, subschema] of Object.entries(node.properties ?? {})) {
      const nodes = navigator.expand(subschema);
      if (isSecret(nodes)) named.add(name);
      for (const inner of nodes) all.add(inner);
    }
  }

  const { root } = navigator;
  const isWhole = root.some(isMarked);
  if (isWhole) for (const node of root) for (const name in node.properties) named.add(name);
  const keys = [...named];
  if (!isSecret(root)) return { named: keys, of: () => keys };
  const isCovered = (key: string): boolean => isWhole || isSecret(navigator.child(root, key));
  return {
    named: keys,
    of: (value) => {
      const own =
        typeof value === 'object' && !Array.isArray(value) ? Object.keys(value ?? {}) : [];
      return keys.concat(own.slice(0, MAX_KEYS).filter(isCovered));
    },
  };
}

export function isMarked(node: SchemaNode): boolean {
  const { writeOnly, format, 'x-secret': isSecret } = node as Record<string, unknown>;
  return writeOnly === true || format === 'password' || isSecret === true;
}
