import { readSelect, type Columns } from './columns.js';
import { readFilters, visibleRows } from './filters.js';
import { sql } from './fragment.js';
import { readInteger, readList, readObject } from './input.js';
import type { Row, Sql, Term } from './model.js';
import { orderBy, readOrder } from './order.js';
import type { Place } from './place.js';
import { allOf, comparable, Scope, termOf } from './scope.js';
import { arrayOf, decode, rebind, type Bound } from './values.js';

interface Link {
  readonly term: Term;
  readonly column: string;
}

export interface Include {
  readonly name: string;
  readonly place: Place;
  readonly many: boolean;
  readonly from: Link;
  readonly to: Link;
  readonly columns: Columns;
  readonly includes: readonly Include[];
  statement(keys: readonly Bound[], maxRows: number): Sql;
}

export interface Fetched {
  readonly raw: Row;
  readonly record: Row;
  /** How often the record stands in the reply: parents with the same key share it. */
  readonly copies: number;
}

const PARTS = ['relation', 'select', 'filters', 'sort', 'limit', 'includes'] as const;

export function readIncludes(
  outer: Scope,
  parents: Columns,
  input: unknown,
  place: Place,
  depth = 1,
): Include[] {
  const { compilation } = outer;
  const names = new Set(parents.shown.keys());
  return readList(input, place, [0, Infinity], (item, at): Include => {
    outer.checkDepth(depth, at);
    compilation.spend('maxIncludes', at);
    const parts = readObject(item, at, PARTS);
    const named = at.at('relation');
    const [parent, relation] = outer.relation(parts.relation, ({ include }) => include, named);
    const name = parts.relation as string;
    if (names.has(name)) throw named.error('repeated');
    names.add(name);

    const target = relation.target();
    const scope = new Scope(compilation, compilation.source(target.model));
    const [from, to] = [termOf(parent, relation.from), termOf(scope.root, target.to)];
    const table = visibleRows(scope);
    const filters = readFilters(scope, parts.filters, at.at('filters'));
    const columns = readSelect(scope, parts.select, at.at('select'));
    const unique = [termOf(scope.root, target.model.key)];
    const keys = readOrder(scope, parts.sort, at.at('sort'), { columns, unique });
    const { maxIncludedRows } = compilation.limits;
    const limit =
      parts.limit === undefined ? 0 : readInteger(parts.limit, at.at('limit'), 1, maxIncludedRows);
    const link = { term: to, column: columns.fetch(to) };
    // The other column may be the wider one.
    const whole = to.type === 'integer' || to.type === 'bigint';
    const cast = whole
      ? from.type === 'integer' || from.type === 'bigint'
        ? 'int8'
        : 'numeric'
      : '';

    return {
      ...{ name, place: at, many: relation.many, columns, to: link },
      from: { term: from, column: parents.fetch(from) },
      includes: readIncludes(scope, columns, parts.includes, at.at('includes'), depth + 1),
      statement(values, maxRows) {
        const list = sql`${arrayOf(values)}${sql.raw(cast && `::${cast}[]`)}`;
        const where = allOf([sql`${comparable(to, from)} = any(${list})`, ...filters]);
        let rows = sql`(select ${columns.inner()} from ${table} where ${where}) as page`;
        if (limit > 0) {
          const rank = sql`row_number() over (partition by ${sql.raw(link.column)}${orderBy(keys)})`;
          rows = sql`(select *, ${rank} as n from ${rows}) as page where n <= ${limit}`;
        }
        return sql`select ${columns.outer()} from ${rows}${orderBy(keys, 'page.')} limit ${maxRows}`;
      },
    };
  });
}

/** Puts the related rows into their parents, with at most one statement for each include. */
export async function loadIncludes(
  includes: readonly Include[],
  parents: readonly Fetched[],
  fetch: (statement: Sql, place: Place) => Promise<Row[]>,
  budget: { readonly limit: number; left: number },
): Promise<void> {
  for (const include of includes) {
    const { name, place, many, from, to, columns } = include;
    const families = new Map<string, { key: Bound; copies: number; records: Row[] }>();
    for (const { raw, copies } of parents) {
      const key = rebind(from.term, raw[from.column]);
      if (key === null) continue;
      const family = families.get(keyOf(from, raw)) ?? { key, copies: 0, records: [] };
      family.copies += copies;
      families.set(keyOf(from, raw), family);
    }

    const keys = [...families.values()].map(({ key }) => key);
    const rows =
      keys.length > 0 ? await fetch(include.statement(keys, budget.left + 1), place) : [];
    const children = rows.map((raw): Fetched => {
      const family = families.get(keyOf(to, raw));
      const child = { raw, record: columns.toRecord(raw), copies: family?.copies ?? 1 };
      family?.records.push(child.record);
      budget.left -= child.copies;
      if (budget.left < 0) throw place.error('tooManyRows', { limit: budget.limit });
      return child;
    });
    for (const { raw, record } of parents) {
      const family = raw[from.column] === null ? undefined : families.get(keyOf(from, raw));
      record[name] = many ? (family?.records ?? []) : (family?.records[0] ?? null);
    }
    await loadIncludes(include.includes, children, fetch, budget);
  }
}

function keyOf({ term, column }: Link, raw: Row): string {
  const key = String(decode(term, raw[column]));
  // 1.5 and 1.50 are the same key.
  return term.type === 'decimal' && key.includes('.') ? key.replace(/\.?0*$/, '') : key;
}
