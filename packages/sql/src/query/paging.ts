import { Cursors } from './cursor.js';
import { sql } from './fragment.js';
import { readInteger, readObject, readString } from './input.js';
import { rangesAfter } from './keyset.js';
import type { Sql } from './model.js';
import type { SortKey } from './order.js';
import type { Place } from './place.js';
import { suspect, type Scope } from './scope.js';

export interface Paging {
  readonly size: number;
  readonly total: boolean;
  /** `null` with a cursor. */
  readonly page: number | null;
  readonly cursors?: Cursors;
  /** The rows after the cursor. */
  readonly ranges?: Sql[];
}

/** `rows` is all of the query that decides which rows there are. */
export function readPaging(
  { compilation, root: { model } }: Scope,
  input: unknown = {},
  place: Place,
  { keys, grouped, rows }: { keys: readonly SortKey[]; grouped: boolean; rows: unknown[] },
): Paging {
  const { defaultPageSize, maxPageSize, maxOffset } = compilation.limits;
  const parts = readObject(input, place, ['page', 'page_size', 'cursor', 'include_total']);
  const size = readInteger(
    parts.page_size ?? defaultPageSize,
    place.at('page_size'),
    1,
    maxPageSize,
  );
  const at = place.at('cursor');
  const cursor = readString(parts.cursor ?? '', at);
  const started = (input as { cursor?: unknown }).cursor !== undefined && parts.page === undefined;
  const total = parts.include_total ?? !started;
  if (typeof total !== 'boolean') throw place.at('include_total').error('type:boolean');
  if (!started) {
    if (cursor !== '') throw at.error('excluded', { other: 'page' });
    const lastPage = Math.floor(maxOffset / size) + 1;
    return { size, total, page: readInteger(parts.page ?? 1, place.at('page'), 1, lastPage) };
  }

  if (grouped) throw at.error('excluded', { other: 'group_by' });
  if (!keys.every(({ term }) => term.origin && (term.readable || model.cursorKey))) {
    throw at.error('noCursor');
  }
  const cursors = new Cursors(keys, model.cursorKey, [model.name, ...rows]);
  if (cursor === '') return { size, total, page: null, cursors };
  const position = cursors.read(cursor);
  const blame = (): Error => at.error('badCursor');
  if (position === undefined) throw blame();
  keys.forEach(({ term }, index) => {
    suspect(compilation, term, (column) => sql`${column} = ${position[index]}`, blame);
  });
  return { size, total, page: null, cursors, ranges: rangesAfter(keys, position) };
}
