import { readGroups, readSelect, type Columns } from './columns.js';
import { readFilters, readSearch } from './filters.js';
import { sql } from './fragment.js';
import { readIncludes, type Include } from './includes.js';
import { readString, type Parts } from './input.js';
import { readJoins } from './joins.js';
import type { Model, Sql, Term } from './model.js';
import { orderBy, readOrder, type SortKey } from './order.js';
import { readPaging, type Paging } from './paging.js';
import type { Place } from './place.js';
import { allOf, Compilation, NOTHING, Scope } from './scope.js';

export const QUERY_PARTS = [
  ...(['filters', 'search', 'sort', 'pagination', 'select', 'joins', 'includes'] as const),
  ...(['group_by', 'aggregates', 'having'] as const),
];

export type QueryParts = Parts<(typeof QUERY_PARTS)[number]>;

/** One query, checked and ready to run. */
export interface Plan {
  readonly place: Place;
  readonly compilation: Compilation;
  readonly columns: Columns;
  readonly keys: readonly SortKey[];
  readonly paging: Paging;
  readonly includes: readonly Include[];
  /** Gives one row more than the page has, if there is a next page. */
  readonly rows: Sql;
  count(): Sql;
}

export function planQuery(model: Model, query: QueryParts, place: Place): Plan {
  const compilation = new Compilation(model.limits);
  const scope = new Scope(compilation, compilation.source(model));
  const joined = readJoins(scope, query.joins, place.at('joins'));
  const conditions = [
    ...readFilters(scope, query.filters, place.at('filters')),
    ...readSearch(scope, query.search, place.at('search')),
  ];
  const grouping = readGroups(scope, query, place);
  const grouped = grouping !== undefined;
  for (const part of grouped ? (['select', 'includes'] as const) : (['having'] as const)) {
    if (isEmpty(query[part])) continue;
    throw grouped
      ? place.at(part).error('excluded', { other: 'group_by' })
      : place.at('group_by').error('required');
  }
  const columns = grouping?.columns ?? readSelect(scope, query.select, place.at('select'));
  const groupBy = grouping
    ? readGroupBy(scope, grouping, query.having, place.at('having'))
    : NOTHING;
  const unique = grouping?.groups ?? joined.keys;
  const keys = readOrder(scope, query.sort, place.at('sort'), { columns, unique, grouped });
  const includes = readIncludes(scope, columns, query.includes, place.at('includes'));
  const paging = readPaging(scope, query.pagination, place.at('pagination'), {
    keys,
    grouped,
    rows: [query.joins ?? [], query.filters ?? [], query.search ?? ''],
  });

  const source = (more: readonly Sql[]): Sql =>
    more.length === 0 ? joined.from : sql`${joined.from} where ${allOf(more)}`;
  const count = (): Sql =>
    grouped
      ? sql`select count(*) as n from (select from ${source(conditions)}${groupBy}) as groups`
      : sql`select count(*) as n from ${source(conditions)}`;

  const { size, page, ranges } = paging;
  const offset = page !== null && page > 1 ? sql` offset ${(page - 1) * size}` : NOTHING;
  const list = columns.inner();
  const select = (where: readonly Sql[]): Sql =>
    sql`select ${list} from ${source(where)}${groupBy}${orderBy(keys)} limit ${size + 1}${offset}`;
  const parts = ranges?.map((range) => select([...conditions, range])) ?? [select(conditions)];
  let rows = parts[0]!;
  if (parts.length > 1 || columns.hasTimestamps) {
    const all = sql.join(parts, sql`) union all (`);
    const order = orderBy(keys, 'page.');
    rows = sql`select ${columns.outer()} from ((${all})) as page${order} limit ${size + 1}`;
  }
  return { place, compilation, columns, keys, paging, includes, rows, count };
}

export function isEmpty(part: unknown): boolean {
  return part === undefined || (Array.isArray(part) && part.length === 0);
}

function readGroupBy(
  scope: Scope,
  { columns, groups }: { columns: Columns; groups: readonly Term[] },
  having: unknown,
  place: Place,
): Sql {
  const tests = readFilters(scope, having, place, 1, (name, at) => {
    const shown = columns.shown.get(readString(name, at));
    if (shown === undefined) throw at.error('unknownField');
    return shown.term;
  });
  const list = groups.length > 0 ? sql.join(groups.map((term) => term.sql)) : sql`()`;
  return sql` group by ${list} having ${allOf(tests)}`;
}
