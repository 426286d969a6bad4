import { currentContext } from '@koa-lantern/context';
import { notAllowed, ValidationError } from '@koa-lantern/result';
import { lanternError } from '@koa-lantern/shared';
import { sql } from './fragment.js';
import { has, readList, readObject, readWord, required } from './input.js';
import type { Sql, Term } from './model.js';
import { Place } from './place.js';
import { standingConditions } from './row-filter.js';
import { allOf, anyOf, comparable, Scope, suspect, termOf, type Source } from './scope.js';
import { arrayOf, kindOf, readText, readValue, type Bound } from './values.js';

export type Resolve = (name: unknown, place: Place) => Term;

const SIGNS = { Eq: sql`=`, Neq: sql`<>`, Gt: sql`>`, Gte: sql`>=`, Lt: sql`<`, Lte: sql`<=` };

/** One condition for each item of the list. */
export function readFilters(
  scope: Scope,
  input: unknown,
  place: Place,
  depth = 1,
  resolve: Resolve = (name, at) => scope.term(name, 'filter', at),
): Sql[] {
  return readList(input, place, [0, Infinity], (item, at) => {
    scope.checkDepth(depth, at);
    if (!scope.trusted) scope.compilation.spend('maxFilters', at);
    if (!has(item, 'logic') && !has(item, 'filters'))
      return readTest(scope, item, at, depth, resolve);
    const group = readObject(item, at, ['logic', 'filters']);
    const combine = readWord('logic', group.logic, at.at('logic')) === 'And' ? allOf : anyOf;
    const inner = at.at('filters');
    return combine(readFilters(scope, required(group.filters, inner), inner, depth + 1, resolve));
  });
}

function readTest(scope: Scope, input: unknown, at: Place, depth: number, resolve: Resolve): Sql {
  const filter = readObject(input, at, ['field', 'operator', 'value']);
  const term = resolve(filter.field, at.at('field'));
  const operator = readWord('operator', filter.operator, at.at('operator'));
  const place = at.at('value');
  const { compilation, trusted } = scope;
  const maxText = trusted ? Infinity : compilation.limits.maxTextLength;
  const read = (value: unknown, where: Place): Bound => readValue(term, value, where, maxText);
  const bind = (test: (column: Sql) => Sql): Sql => {
    if (!trusted) suspect(compilation, term, test, () => place.error('unstorable'));
    return test(term.sql);
  };

  switch (operator) {
    case 'IsNull':
    case 'IsNotNull':
      if (filter.value !== undefined) throw place.error('false');
      return operator === 'IsNull' ? sql`${term.sql} is null` : sql`${term.sql} is not null`;
    case 'Contains':
    case 'StartsWith':
    case 'EndsWith': {
      if (term.type !== 'text') throw at.at('operator').error('misfit', { type: term.type });
      const text = literally(readText(filter.value, place, maxText));
      const before = operator === 'StartsWith' ? '' : '%';
      return sql`${term.sql} like ${before + text + (operator === 'EndsWith' ? '' : '%')}`;
    }
    case 'In':
    case 'NotIn': {
      const max = trusted ? Infinity : compilation.limits.maxListLength;
      const list = arrayOf(readList(required(filter.value, place), place, [0, max], read));
      return bind((column) =>
        operator === 'In' ? sql`${column} = any(${list})` : sql`${column} <> all(${list})`,
      );
    }
    case 'Between':
    case 'NotBetween': {
      const [from, to] = readList(required(filter.value, place), place, [2, 2], read);
      const word = operator === 'Between' ? sql`between` : sql`not between`;
      return bind((column) => sql`${column} ${word} ${from} and ${to}`);
    }
    case 'InSubQuery':
      return readSubQuery(scope, term, required(filter.value, place), place, depth);
    default: {
      const value = read(filter.value, place);
      return bind((column) => sql`${column} ${SIGNS[operator]} ${value}`);
    }
  }
}

function readSubQuery(outer: Scope, term: Term, input: unknown, place: Place, depth: number): Sql {
  const { relation, field, filters } = readObject(input, place, ['relation', 'field', 'filters']);
  const [, found] = outer.relation(relation, ({ subQuery }) => subQuery, place.at('relation'));
  const { model, to } = found.target();
  const { compilation, within } = outer;
  const scope = new Scope(compilation, compilation.source(model), within);
  // Against another field, `to` would give its values away, unless the caller may read them anyway.
  const inner =
    field === undefined && term.origin?.field === found.from
      ? termOf(scope.root, to)
      : scope.term(field, 'select', place.at('field'));
  if (kindOf(inner) !== kindOf(term)) throw place.at('field').error('misfit', { type: term.type });
  const where = allOf(readFilters(scope, filters, place.at('filters'), depth + 1));
  compilation.combines = true;
  const rows = sql`select ${comparable(inner, term)} from ${visibleRows(scope)} where ${where}`;
  return sql`${comparable(term, inner)} in (${rows})`;
}

/** None for blank text. */
export function readSearch(scope: Scope, input: unknown, place: Place): Sql[] {
  if (input === undefined) return [];
  const text = readText(input, place, scope.compilation.limits.maxTextLength).trim();
  if (text === '') return [];
  const { root } = scope;
  const fields = [...root.model.allowed.search];
  if (fields.length === 0) throw place.error('false');
  const pattern = `%${literally(text)}%`;
  return [anyOf(fields.map((field) => sql`${termOf(root, field).sql} ilike ${pattern}`))];
}

function literally(text: string): string {
  return text.replace(/[%_\\]/g, '\\$&');
}

/**
 * A table as far as the caller may see it. Filtering before the join, not in `on` or `where`, is what
 * makes the row filter hold in outer joins. The planner flattens it, so indexes still apply.
 */
export function visibleRows(scope: Scope, source: Source = scope.root): Sql {
  const alias = sql.id(source.alias);
  const table = sql`${source.model.table} as ${alias}`;
  const conditions = rowFilter(scope, source);
  if (conditions.length === 0) return table;
  return sql`(select * from ${table} where ${allOf(conditions)}) as ${alias}`;
}

export function rowFilter(scope: Scope, given: Source = scope.root): Sql[] {
  const source = { ...given, optional: false };
  const conditions = standingConditions(source);
  return source.model.rowFilter ? [...conditions, ...ownFilter(scope, source)] : conditions;
}

function ownFilter({ compilation, within }: Scope, source: Source): Sql[] {
  const { model } = source;
  const broken = (why: string): Error =>
    lanternError('LANTERN_INVALID_ROW_FILTER', `The rowFilter of "${model.name}" ${why}`);
  if (within.includes(model)) throw broken('depends on itself through a sub-query.');
  const context = currentContext();
  if (context === undefined) throw notAllowed();
  const filters = model.rowFilter!(context);
  if (filters === false) throw notAllowed();
  if (!Array.isArray(filters)) throw broken('must give a list of filters, or false.');
  try {
    return readFilters(new Scope(compilation, source, [...within, model]), filters, Place.root);
  } catch (cause) {
    if (!(cause instanceof ValidationError)) throw cause;
    const { field, message } = cause.errors[0]!;
    // Values come from the context, so a missing or unfit one is the caller's lack.
    throw /\.value(?:\[\d+\])?$/.test(field)
      ? notAllowed(undefined, { cause })
      : broken(`is wrong: ${message}`);
  }
}
