import type { RuleEnvironment } from '@koa-lantern/rules';
import { invalidSchema } from '@koa-lantern/rules/internal';
import type { ValidateFunction } from 'ajv';
import { issuesOf, pointerOf } from '../report/issues.js';
import { reachable, type SchemaDocument, type SchemaNode } from '../schema/node.js';
import { locating } from '../schema/normalise.js';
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

/** Throws for a default that its own schema rejects, for which each client would get the blame. */
export function checkDefaults(
  document: SchemaDocument,
  schema: CompiledSchema,
  compile: (properties: Record<string, unknown>) => ValidateFunction,
): void {
  const { defaults, origins } = schema;
  if (defaults === undefined) return;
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
  if (cases.length === 0) return;

  const validate = compile(Object.fromEntries(cases.map(({ node }, at) => [at, wired.get(node)])));
  cases.forEach(({ location, value }, at) => {
    const pass = new Pass({ environment: NO_REQUEST });
    if (ifKnown(() => validate.call(pass, { [at]: value })) !== false) return;
    const issue = issuesOf(validate.errors!, schema, 1)[0]!;
    const [rule] = issue.finding.rule.split(':');
    const below = pointerOf(issue).slice(`/${at}`.length);
    locating(location, () => {
      throw invalidSchema(
        `The "default" breaks the rule "${rule}"${below && ` at ${below}`}. ` +
          'Give one that passes, or remove it.',
      );
    });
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
