import { sql } from './fragment.js';
import type { Sql } from './model.js';
import type { SortKey } from './order.js';
import { allOf } from './scope.js';
import type { Bound } from './values.js';

export type Position = readonly (Bound | null)[];

/**
 * The rows after a position, as conditions that do not overlap. Each is one range of an index, which
 * they would not be if joined by OR. Nulls come last in ascending order and first in descending.
 */
export function rangesAfter(keys: readonly SortKey[], position: Position): Sql[] {
  const ranges: Sql[] = [];
  const tied: Sql[] = [];
  for (let start = 0, end = 1; start < keys.length; start = end++) {
    const { term, descending } = keys[start]!;
    if (position[start] === null) {
      if (descending) ranges.push(allOf([...tied, sql`${term.sql} is not null`]));
      tied.push(sql`${term.sql} is null`);
      continue;
    }
    // A row comparison covers a run of keys, if they have one direction and the later ones no nulls.
    while (keys[end]?.descending === descending && !keys[end]!.term.nullable) end++;
    const row = sql.join(keys.slice(start, end).map((key) => key.term.sql));
    const values = sql.join(position.slice(start, end));
    const beyond = descending ? sql`(${row}) < (${values})` : sql`(${row}) > (${values})`;
    ranges.push(allOf([...tied, beyond]));
    if (term.nullable && !descending) ranges.push(allOf([...tied, sql`${term.sql} is null`]));
    if (end < keys.length) tied.push(sql`(${row}) = (${values})`);
  }
  return ranges.length > 0 ? ranges : [sql`false`];
}
