import type { Catalogue } from '@koa-lantern/rules';
import { invalidSchema } from '@koa-lantern/rules/internal';
import type { Severity } from '../keywords.js';
import { ANNOTATIONS, OWN_KEYWORDS } from '../schema/check-node.js';
import type { Navigator } from '../schema/navigator.js';
import {
  isObject,
  mapSubschemas,
  reachable,
  type SchemaDocument,
  type SchemaNode,
  type Subschema,
} from '../schema/node.js';
import { locating } from '../schema/locating.js';
import { BRANCH, EACH, ONCE, SOFT, USES } from './ajv-keywords.js';
import { checkFit } from './check-fit.js';
import { isDeferred, severityOf, usesOf, type Use } from './use.js';

/** The schema that Ajv gets. */
export interface Wiring {
  schema: SchemaNode;
  /** Each `USES` keyword holds an index into this. */
  uses: Use[][];
  /** The user's node for each of Ajv's. */
  origins: Map<unknown, SchemaNode>;
}

const LOOPS = ['items', 'unevaluatedItems', 'additionalProperties', 'unevaluatedProperties'];
const DESCENTS = [...LOOPS, 'patternProperties', 'properties', 'prefixItems'];
/** Their outcome must be known at once. */
const CONDITIONS = ['not', 'if', 'contains', 'propertyNames'];
const BRANCHES = ['anyOf', 'oneOf', ...CONDITIONS];
/** The keywords of Ajv that a `severity` can turn into advice. */
export const SOFTENABLE = [
  ...['minLength', 'maxLength', 'pattern', 'format', 'enum', 'const', 'not'],
  ...['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'minItems', 'maxItems'],
  ...['minProperties', 'maxProperties', 'dependentRequired'],
];

export function wire(document: SchemaDocument, catalogue: Catalogue, certain: Navigator): Wiring {
  const uses: Use[][] = [];
  const origins = new Map<unknown, SchemaNode>();
  const usesByNode = new Map(
    [...document.locations].map(([node, at]) => [
      node,
      locating(at, () => usesOf(node, catalogue)),
    ]),
  );
  checkFit(document, usesByNode, certain);

  function wireChild(parent: SchemaNode, child: Subschema, keyword: string): Subschema {
    if (!isObject(child)) return child;
    const below = reachable(document, child);
    if (CONDITIONS.includes(keyword)) {
      const late = [...below].flatMap((each) => usesByNode.get(each)!).find(isDeferred);
      if (late) throw invalidSchema(`"${late.name}" runs too late to stand inside "${keyword}".`);
    }
    let wired = wireNode(child);
    const mayRecur = below.has(parent) || [...below].some((each) => '$dynamicRef' in each);
    if (DESCENTS.includes(keyword) && mayRecur) wired = { [ONCE]: wired };
    if (LOOPS.includes(keyword) || keyword === 'patternProperties') return { [EACH]: wired };
    return BRANCHES.includes(keyword) ? { [BRANCH]: wired } : wired;
  }

  function wireNode(node: Subschema): Subschema {
    if (!isObject(node)) return node;
    return locating(document.locations.get(node)!, () => {
      const wired = mapSubschemas(node, (child, keyword) => wireChild(node, child, keyword));
      const own = usesByNode.get(node)!;
      checkSeverities(node, own);
      for (const keyword of Object.keys(wired)) {
        const isOurs = Object.hasOwn(catalogue, keyword) || OWN_KEYWORDS.includes(keyword);
        const isNote = ANNOTATIONS.includes(keyword) || keyword.startsWith('x-');
        if (isOurs || isNote || own.some(({ name }) => name === keyword)) delete wired[keyword];
      }
      for (const severity of ['warning', 'info'] as const) {
        const soft = attach(takeSoft(node, wired, severity, certain), node, severity);
        if (Object.keys(soft).length > 0) wired[SOFT[severity]] = soft;
      }
      return attach(wired, node, 'error');
    });
  }

  function attach(wired: SchemaNode, node: SchemaNode, severity: Severity): SchemaNode {
    const chosen = usesByNode.get(node)!.filter((use) => use.severity === severity);
    if (chosen.length > 0) wired[USES] = uses.push(chosen) - 1;
    origins.set(wired, node);
    return wired;
  }

  const $defs = Object.fromEntries(
    [...document.targets].map(([key, target]) => [key.split('/').at(-1)!, wireNode(target)]),
  );
  const root = wireNode(document.root);
  const schema = isObject(root) ? Object.assign(root, { $defs }) : { allOf: [root] };
  return { schema, uses, origins };
}

/** Moves the standard keywords of this severity out of `wired`. */
function takeSoft(
  node: SchemaNode,
  wired: SchemaNode,
  severity: Severity,
  certain: Navigator,
): SchemaNode {
  const soft: SchemaNode = {};
  for (const keyword of SOFTENABLE) {
    if (!(keyword in wired) || severityOf(node, keyword) !== severity) continue;
    soft[keyword] = wired[keyword];
    delete wired[keyword];
  }
  const isSoft = (name: string): boolean => {
    const given = certain.property(node, name).map((each) => each.severity);
    return (
      given.filter((each) => typeof each === 'object').find((each) => each.required)?.required ===
      severity
    );
  };
  if (wired.required?.some(isSoft)) {
    soft.required = wired.required.filter(isSoft);
    wired.required = wired.required.filter((name) => !isSoft(name));
  }
  if (
    wired.additionalProperties === false &&
    severityOf(node, 'additionalProperties') === severity
  ) {
    for (const keyword of ['properties', 'patternProperties'] as const) {
      const names = Object.keys(node[keyword] ?? {});
      soft[keyword] = Object.fromEntries(names.map((name) => [name, true]));
    }
    soft.additionalProperties = false;
    delete wired.additionalProperties;
  }
  return soft;
}

function checkSeverities(node: SchemaNode, own: readonly Use[]): void {
  const possible = [
    ...SOFTENABLE.filter((keyword) => keyword in node),
    ...(node.additionalProperties === false ? ['additionalProperties'] : []),
    ...own.map(({ name }) => name),
  ];
  if (typeof node.severity === 'string' && possible.length === 0) {
    throw invalidSchema(
      '"severity" does not reach subschemas. Put it beside the rules themselves.',
    );
  }
  for (const rule of isObject(node.severity) ? Object.keys(node.severity) : []) {
    if (rule === 'required' || possible.includes(rule)) continue;
    const choice = ['required', ...new Set(possible)].join(', ');
    throw invalidSchema(`"severity" cannot be set for "${rule}" here. Use one of: ${choice}.`);
  }
}
