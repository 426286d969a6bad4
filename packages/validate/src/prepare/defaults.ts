import { jsonType, literalsOf, typesOf, type Navigator } from '../schema/navigator.js';
import {
  isObject,
  reachable,
  type SchemaDocument,
  type SchemaNode,
  type Subschema,
} from '../schema/node.js';

/** Gives the value with its defaults. It copies what it changes, so the input stays as it is. */
export type Defaults = (value: unknown, isCyclic: boolean, from?: Subschema) => unknown;

type Container = Record<string | number, unknown>;
/** For a cyclic value: each object's one copy, and the nodes that have been applied to it. */
type Copies = Map<unknown, { copy: Container; done: Set<SchemaNode> }>;

interface Walk {
  copies: Copies | undefined;
  steps: number;
  /** The nodes that have been applied to each object. */
  done?: Map<unknown, SchemaNode[]>;
}

/** Two ways to one property double the work at each level, so a long walk notes what it has done. */
const SHORT_WALK = 1000;

/** Gives `undefined` for a schema that has no default. */
export function compileDefaults(
  document: SchemaDocument,
  navigator: Navigator,
): Defaults | undefined {
  const relevant = new Set(
    [...document.locations.keys()].filter((node) =>
      [...reachable(document, node)].some((each) => each.default !== undefined),
    ),
  );
  if (relevant.size === 0) return undefined;
  const isRecursive = [...relevant].some(
    (node) => node.$ref && reachable(document, document.targets.get(node.$ref)!).has(node),
  );
  const defaults = new Map(
    [...relevant].map((node) => [node as unknown, defaultOf(node, navigator)]),
  );

  function apply(given: unknown, subschema: Subschema | undefined, walk: Walk): unknown {
    if (!relevant.has(subschema as SchemaNode)) return given;
    let value = given;
    if (value === undefined) {
      value = defaults.get(subschema);
      if (typeof value === 'object') value = structuredClone(value);
    }
    if (typeof value !== 'object' || value === null) return value;
    for (const node of navigator.expand(subschema)) {
      if (!relevant.has(node)) continue;
      value = applyOnce(value as Container, node, walk);
      for (const branches of [node.anyOf, node.oneOf]) {
        const fitting = branches?.filter((branch) => mayMatch(branch, value));
        if (fitting?.length === 1) value = apply(value, fitting[0], walk);
      }
    }
    return value;
  }

  function applyOnce(given: Container, node: SchemaNode, walk: Walk): Container {
    if (!isRecursive || ++walk.steps < SHORT_WALK) return applyInside(given, node, walk);
    const done = (walk.done ??= new Map<unknown, SchemaNode[]>()).get(given) ?? [];
    if (done.includes(node)) return given;
    const value = applyInside(given, node, walk);
    walk.done.set(value, [...done, node]);
    return value;
  }

  function applyInside(given: Container, node: SchemaNode, walk: Walk): Container {
    const { copies } = walk;
    let value = given;
    if (copies !== undefined) {
      const entry = copies.get(given) ?? { copy: copyOf(given), done: new Set<SchemaNode>() };
      copies.set(given, entry).set((value = entry.copy), entry);
      if (entry.done.has(node)) return value;
      entry.done.add(node);
    }
    const update = (key: string | number, child: Subschema): void => {
      const before = key in Object.prototype && !Object.hasOwn(value, key) ? undefined : value[key];
      const after = apply(before, child, walk);
      if (Object.is(after, before) || key === '__proto__') return;
      if (value === given && copies === undefined) value = copyOf(given);
      value[key] = after;
    };
    if (Array.isArray(given)) {
      for (let index = 0; index < given.length; index++) {
        update(index, node.prefixItems?.[index] ?? node.items ?? true);
      }
    } else if (node.patternProperties === undefined && !isObject(node.additionalProperties)) {
      for (const key in node.properties) update(key, node.properties[key]!);
    } else {
      for (const key of Object.keys({ ...node.properties, ...given })) {
        for (const child of navigator.directChildren(node, key)) update(key, child);
      }
    }
    return value;
  }

  /** Goes by the type and by properties with fixed values, as in a tagged union. */
  function mayMatch(branch: Subschema, value: unknown): boolean {
    const admits = (node: SchemaNode, each: unknown): boolean =>
      typeof each === 'object' || (literalsOf(node)?.includes(each) ?? true);
    return (
      branch !== false &&
      navigator.expand(branch).every((node) => {
        const types = typesOf(node);
        if (types.length > 0 && !types.includes(jsonType(value))) return false;
        return Object.entries(node.properties ?? {}).every(([key, child]) => {
          const each = (value as Container)[key];
          if (each !== undefined) return navigator.expand(child).every((one) => admits(one, each));
          return !node.required?.includes(key) || defaults.get(child) !== undefined;
        });
      })
    );
  }

  return (value, isCyclic, from = document.root) =>
    apply(value, from, { copies: isCyclic ? new Map() : undefined, steps: 0 });
}

/** The node's own, that of what it refers to, or that of the one thing that it may be beside null. */
function defaultOf(subschema: Subschema, navigator: Navigator): unknown {
  for (const node of navigator.expand(subschema)) {
    if (node.default !== undefined) return node.default;
    const others = (node.anyOf ?? node.oneOf)?.filter(
      (each) => !isObject(each) || each.type !== 'null',
    );
    const inner = others?.length === 1 ? defaultOf(others[0]!, navigator) : undefined;
    if (inner !== undefined) return inner;
  }
  return undefined;
}

function copyOf(value: Container): Container {
  if (Array.isArray(value)) return [...(value as unknown[])] as unknown as Container;
  const prototype = Object.getPrototypeOf(value) as object | null;
  const copy = { ...value };
  return prototype === Object.prototype
    ? copy
    : (Object.setPrototypeOf(copy, prototype) as Container);
}
