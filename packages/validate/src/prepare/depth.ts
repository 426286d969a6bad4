import { literalsOf } from '../schema/navigator.js';
import { isObject, type SchemaDocument, type SchemaNode, type Subschema } from '../schema/node.js';

/** `cyclic` also stands for an object that is held in two places, far apart. */
export type Nesting = 'plain' | 'cyclic' | 'too-deep';

/** `{}` and `[]` are one level. */
export function nestingOf(value: unknown, maxDepth: number): Nesting {
  if (!isContainer(value) || fits(value, maxDepth)) return 'plain';
  // Level by level and each object once, which is slower, and the only way for a cycle.
  const seen = new Set([value]);
  let level = [value];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth === maxDepth) return 'too-deep';
    const children = level.flatMap((each) => Object.values(each) as unknown[]).filter(isContainer);
    level = children.filter((each) => !seen.has(each) && seen.add(each));
  }
  return 'cyclic';
}

function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
}

function fits(value: object, levels: number): boolean {
  if (levels === 0) return false;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) {
      const item: unknown = value[index];
      if (isContainer(item) && !fits(item, levels - 1)) return false;
    }
  } else {
    for (const key in value) {
      const item = (value as Record<string, unknown>)[key];
      if (isContainer(item) && !fits(item, levels - 1)) return false;
    }
  }
  return true;
}

/** How deep a valid value can be. Where that is within the limit, it need not be measured. */
export function depthBound(document: SchemaDocument): number {
  const known = new Map<SchemaNode, number>();

  function boundOf(subschema: Subschema | undefined): number {
    if (!isObject(subschema)) return subschema === false ? 0 : Infinity;
    if (!known.has(subschema)) {
      // What a recursive schema finds when it meets itself.
      known.set(subschema, Infinity);
      known.set(subschema, subschema.severity ? Infinity : ownBound(subschema));
    }
    return known.get(subschema)!;
  }

  function ownBound(node: SchemaNode): number {
    const most = (all: (Subschema | undefined)[]): number => Math.max(0, ...all.map(boundOf));
    const ofType = (type: string): number => {
      if (type === 'array') return 1 + most([...(node.prefixItems ?? []), node.items]);
      if (type !== 'object') return 0;
      const named = Object.values({ ...node.properties });
      const matched = Object.values({ ...node.patternProperties });
      return 1 + most([...named, ...matched, node.additionalProperties]);
    };
    return Math.min(
      node.type === undefined ? Infinity : Math.max(...[node.type].flat().map(ofType)),
      literalsOf(node)?.some(isContainer) === false ? 0 : Infinity,
      node.$ref === undefined ? Infinity : boundOf(document.targets.get(node.$ref)),
      ...(node.allOf ?? []).map(boundOf),
      ...[node.anyOf, node.oneOf].map((branches) => (branches ? most(branches) : Infinity)),
    );
  }

  return boundOf(document.root);
}
