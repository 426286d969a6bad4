import { sql } from './fragment.js';
import { has, readList, readObject, readWord, required } from './input.js';
import type { Sql, Term } from './model.js';
import type { Place } from './place.js';
import { visibleRows } from './row-filter.js';
import { allOf, anyOf, comparable, Scope, suspect, termOf } from './scope.js';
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
