import type { RuleEnvironment } from '@koa-lantern/rules';
import type { ValidateFunction } from 'ajv';
import { issuesOf, pointerOf } from '../report/issues.js';
import { reachable, type SchemaDocument, type SchemaNode } from '../schema/node.js';
import type { CompiledSchema } from './compiled-schema.js';
import { Pass } from './pass.js';

/**
 * A verdict that needs the clock, the culture or a provider may differ on a request, and must not
 * keep a program from starting one day. Date rules ask for the zone even where it does not count.
 */
const NO_REQUEST = new Proxy({} as RuleEnvironment, {
  get(_target, key) {
    if (key === 'timeZone') return 'UTC';
    throw new Error(`"${String(key)}" is known only on a request.`);
  },
});

/** Finds the defaults that their own schema rejects, for which each client would get the blame. */
export function badDefaults(
  document: SchemaDocument,
  schema: CompiledSchema,
  compile: (properties: Record<string, unknown>) => ValidateFunction,
): { node: SchemaNode; fault: string }[] {
  const { defaults, origins } = schema;
  if (defaults === undefined) return [];
  // What a `$dynamicRef` means depends on the way from the root.
  const standsAlone = (node: SchemaNode): boolean =>
    ![...reachable(document, node)].some((each) => '$dynamicRef' in each);
  // A node's soft parts come before the whole, so the whole remains.
  const wired = new Map([...origins].map(([each, node]) => [node, each]));
  const cases = [...document.locations].flatMap(([node, location]) => {
    const value = ifKnown(() => defaults(undefined, false, node));
    return value !== undefined && wired.has(node) && standsAlone(node)
      ? [{ node, location, value }]
      : [];
  });
  if (cases.length === 0) return [];

  const validate = compile(Object.fromEntries(cases.map(({ node }, at) => [at, wired.get(node)])));
  return cases.flatMap(({ node, location, value }, at) => {
    const pass = new Pass({ environment: NO_REQUEST });
    if (ifKnown(() => validate.call(pass, { [at]: value })) !== false) return [];
    const issue = issuesOf(validate.errors!, schema, 1)[0]!;
    const [rule] = issue.finding.rule.split(':');
    const below = pointerOf(issue).slice(`/${at}`.length);
    const fault = `At ${location} in the schema: The "default" breaks the rule "${rule}"${below && ` at ${below}`}.`;
    return { node, fault };
  });
}

/** What throws here is left to the request, which reports it. */
function ifKnown<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
