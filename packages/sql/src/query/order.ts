import type { Columns } from './columns.js';
import { sql } from './fragment.js';
import { readList, readObject, readString, readWord } from './input.js';
import type { Sql, Term } from './model.js';
import type { Place } from './place.js';
import { NOTHING, type Scope } from './scope.js';

export interface SortKey {
  readonly term: Term;
  readonly column: string;
  readonly descending: boolean;
}

/** The caller's order, made total by `unique`. Grouped rows can only be sorted by what they show. */
export function readOrder(
  scope: Scope,
  input: unknown,
  place: Place,
  { columns, unique, grouped }: { columns: Columns; unique: readonly Term[]; grouped?: boolean },
): SortKey[] {
  const keys: SortKey[] = [];
  const add = (term: Term, descending: boolean): void => {
    if (keys.some((key) => key.term.id === term.id)) return;
    keys.push({ term, descending, column: columns.fetch(term) });
  };
  readList(input, place, [0, scope.compilation.limits.maxSortFields], (item, at) => {
    const { field, direction = 'Asc' } = readObject(item, at, ['field', 'direction']);
    const named = at.at('field');
    const own = columns.sortable.get(readString(field, named));
    if (!own && (grouped || columns.shown.get(field as string)?.place)) {
      throw named.error('unknownField');
    }
    const term = own ?? scope.term(field, 'sort', named);
    add(term, readWord('direction', direction, at.at('direction')) === 'Desc');
  });
  // With one direction throughout, one index on (field, key) serves both ways.
  const descending = keys.at(-1)?.descending ?? false;
  for (const term of unique) add(term, descending);
  return keys;
}

export function orderBy(keys: readonly SortKey[], prefix = ''): Sql {
  if (keys.length === 0) return NOTHING;
  const list = keys.map(({ column, descending }) => prefix + column + (descending ? ' desc' : ''));
  return sql.raw(` order by ${list.join(', ')}`);
}
