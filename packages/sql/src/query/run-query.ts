import type { Pagination, Query, QueryResult } from '@koa-lantern/contracts';
import { invalidOption } from '@koa-lantern/shared';
import type { Database } from '../database/open-database.js';
import { executePlan } from './execute.js';
import { readAlias, readObject, readRecord, type Parts } from './input.js';
import type { Model, Row } from './model.js';
import { Place } from './place.js';
import { isEmpty, planQuery, QUERY_PARTS, type Plan } from './plan.js';
import type { QueryProfile } from './profile-options.js';
import { modelOf } from './profile.js';
import { findCulprit, isDataFault, reading, sqlStateOf } from './statements.js';

type NamedResults = Record<string, { data: Row[]; pagination: Pagination | null }>;

const PARTS = [...QUERY_PARTS, 'queries'] as const;
const DIVISION_BY_ZERO = '22012';
const OUT_OF_RANGE = '22003';

/**
 * Runs a caller's query as far as the profile allows. The input may be of any shape: whatever is
 * wrong with it is thrown as a `ValidationError`.
 *
 * @example
 * const { data, pagination } = await runQuery(database, products, {
 *   filters: [{ field: 'price', operator: 'Lt', value: 10 }],
 * });
 */
export function runQuery<Tables>(
  database: Database<Tables>,
  profile: QueryProfile,
  query: Query & { queries?: null },
): Promise<QueryResult>;
export function runQuery<Tables>(
  database: Database<Tables>,
  profile: QueryProfile,
  query: unknown,
): Promise<QueryResult<Row[] | NamedResults>>;
export async function runQuery<Tables>(
  database: Database<Tables>,
  profile: QueryProfile,
  query: unknown,
): Promise<QueryResult<Row[] | NamedResults>> {
  checkDatabase('runQuery', database);
  const model = modelOf('runQuery', profile);
  const parts = readObject(query, Place.root, PARTS);
  if (parts.queries === undefined) {
    return (await execute(database, model, [planQuery(model, parts, Place.root)]))[0]!;
  }

  const plans = planNamed(model, parts);
  const results = await execute(database, model, [...plans.values()]);
  const data: NamedResults = {};
  [...plans.keys()].forEach((name, index) => {
    data[name] = { data: results[index]!.data, pagination: results[index]!.pagination };
  });
  const sum = (key: 'recordCount' | 'queryMs' | 'countMs'): number =>
    results.reduce((total, result) => total + (result[key] ?? 0), 0);
  return {
    ...{ data, pagination: null, recordCount: sum('recordCount'), queryMs: sum('queryMs') },
    countMs: results.some(({ countMs }) => countMs !== null) ? sum('countMs') : null,
  };
}

export function checkDatabase(owner: string, database: unknown): void {
  if (typeof (database as Partial<Database> | undefined)?.executeSql === 'function') return;
  throw invalidOption(owner, 'database', 'what openDatabase() resolves to', database);
}

function planNamed(model: Model, parts: Parts<(typeof PARTS)[number]>): Map<string, Plan> {
  const extra = QUERY_PARTS.find((part) => !isEmpty(parts[part]));
  if (extra !== undefined) throw Place.root.at(extra).error('excluded', { other: 'queries' });
  const place = Place.root.at('queries');
  const queries = readRecord(parts.queries, place);
  const names = Object.keys(queries);
  const limit = model.limits.maxQueries;
  if (names.length === 0) throw place.error('required');
  if (names.length > limit) throw place.error('maxProperties', { limit });
  return new Map(
    names.map((name) => {
      const at = place.at(name);
      return [
        readAlias(name, at),
        planQuery(model, readObject(queries[name], at, QUERY_PARTS), at),
      ];
    }),
  );
}

async function execute<Tables>(
  database: Database<Tables>,
  { limits: { timeoutMs } }: Model,
  plans: readonly Plan[],
): Promise<QueryResult[]> {
  const results: QueryResult[] = [];
  try {
    await reading(database, timeoutMs, async (run) => {
      const unstoppable = database.kind === 'pglite';
      const deadline = performance.now() + timeoutMs;
      for (const plan of plans)
        results.push(await executePlan(plan, { run, unstoppable, deadline }));
    });
    return results;
  } catch (error) {
    const plan = plans[results.length];
    if (plan === undefined || !isDataFault(error)) throw error;
    const culprit = await findCulprit(database, timeoutMs, plan.compilation.suspects);
    throw culprit ?? miscalculation(plan, sqlStateOf(error)) ?? error;
  }
}

/** Names the column, or `select` if several could be at fault. */
function miscalculation({ compilation, place }: Plan, state: string): Error | undefined {
  if (state !== DIVISION_BY_ZERO && state !== OUT_OF_RANGE) return undefined;
  const byZero = state === DIVISION_BY_ZERO;
  const [first, second] = [...compilation.calculations].filter(([, divides]) => divides || !byZero);
  return first && (second ? place.at('select') : first[0]).error(byZero ? 'byZero' : 'overflow');
}
