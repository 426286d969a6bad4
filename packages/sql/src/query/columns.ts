import { readExpression } from './expressions.js';
import { sql } from './fragment.js';
import { readAlias, readList, readObject, readWord, type Parts } from './input.js';
import type { Row, Sql, Term } from './model.js';
import type { Place } from './place.js';
import { termOf, type Scope } from './scope.js';
import { decode, kindOf } from './values.js';

interface Shown {
  readonly name: string;
  readonly term: Term;
  readonly column: string;
  /** Set for a computed column. */
  readonly place: Place | undefined;
}

const COLUMN_NAMES: string[] = [];

/** The same string each time, which a row's properties are found by sooner than by a new one. */
function columnName(index: number): string {
  return (COLUMN_NAMES[index] ??= `c${index}`);
}

/** The columns of one statement. Their SQL names are ours: `c0`, `c1` and so on. */
export class Columns {
  readonly shown = new Map<string, Shown>();
  /** The names that `sort` may use beside those of fields. */
  readonly sortable = new Map<string, Term>();
  /** The same as a list, which is faster to walk for each row. */
  readonly #inOrder: Shown[] = [];
  readonly #fetched = new Map<string, { term: Term; column: string }>();

  /** Has the statement give a value, which the caller need not get. Gives its SQL name. */
  fetch(term: Term): string {
    let entry = this.#fetched.get(term.id);
    if (entry === undefined) {
      this.#fetched.set(term.id, (entry = { term, column: columnName(this.#fetched.size) }));
    }
    return entry.column;
  }

  show(name: string, term: Term, place: Place, computedAt?: Place): void {
    if (this.shown.has(name)) throw place.error('repeated');
    const shown = { name, term, column: this.fetch(term), place: computedAt };
    this.shown.set(name, shown);
    this.#inOrder.push(shown);
  }

  get hasTimestamps(): boolean {
    return [...this.#fetched.values()].some(({ term }) => term.type === 'timestamp');
  }

  /** The values in their own types. */
  inner(): Sql {
    return this.#list((term, column) => sql`${term.sql} as ${sql.raw(column)}`);
  }

  /** The values as they go out, from a sub-query that has `inner()`. */
  outer(): Sql {
    return this.#list((term, column) => outgoing(term, sql.raw(column), column));
  }

  /** The values as they go out, from the table. */
  direct(): Sql {
    return this.#list((term, column) => outgoing(term, term.sql, column));
  }

  toRecord(raw: Row): Row {
    const record: Row = {};
    for (const { name, term, column, place } of this.#inOrder) {
      const value = decode(term, raw[column]);
      if (place && (value === Infinity || value === -Infinity)) throw place.error('overflow');
      record[name] = value;
    }
    return record;
  }

  #list(make: (term: Term, column: string) => Sql): Sql {
    return sql.join([...this.#fetched.values()].map(({ term, column }) => make(term, column)));
  }
}

/** A Date would lose the microseconds, which cursors and `Eq` need. */
function outgoing({ type }: Term, value: Sql, column: string): Sql {
  const exact = type === 'timestamp' ? sql`to_json(${value} at time zone 'UTC')` : value;
  return sql`${exact} as ${sql.raw(column)}`;
}

export function readSelect(scope: Scope, input: unknown, place: Place): Columns {
  const columns = new Columns();
  readList(input, place, [0, scope.compilation.limits.maxColumns], (item, at) => {
    if (typeof item === 'string') return columns.show(item, scope.term(item, 'select', at), at);
    const parts = readObject(item, at, ['as', 'expression']);
    const name = readAlias(parts.as, at.at('as'));
    const term = readExpression(scope, parts.expression, at.at('expression'));
    columns.show(name, term, at.at('as'), at.at('expression'));
    if (term.sortable) columns.sortable.set(name, term);
  });
  if (columns.shown.size > 0) return columns;
  for (const [path, source] of scope.sources) {
    for (const field of source.model.allowed.select) {
      columns.show(
        path === '' ? field.name : `${path}.${field.name}`,
        termOf(source, field),
        place,
      );
    }
  }
  return columns;
}

/** Gives `undefined` for a query that has neither groups nor aggregates. */
export function readGroups(
  scope: Scope,
  query: Parts<'group_by' | 'aggregates'>,
  place: Place,
): { columns: Columns; groups: Term[] } | undefined {
  const columns = new Columns();
  const size = [0, scope.compilation.limits.maxColumns] as const;
  const groups = readList(query.group_by, place.at('group_by'), size, (item, at) => {
    const term = scope.term(item, 'group', at);
    columns.show(item as string, term, at);
    return term;
  });
  const rest = [0, size[1] - groups.length] as const;
  readList(query.aggregates, place.at('aggregates'), rest, (item, at) => {
    const parts = readObject(item, at, ['function', 'field', 'as']);
    const term = readAggregate(scope, parts, at);
    columns.show(readAlias(parts.as, at.at('as')), term, at.at('as'), at);
  });
  for (const [name, { term }] of columns.shown) columns.sortable.set(name, term);
  return columns.shown.size > 0 ? { columns, groups } : undefined;
}

function readAggregate(scope: Scope, parts: Parts<'function' | 'field'>, place: Place): Term {
  const name = readWord('aggregate', parts.function, place.at('function'));
  const base = { id: scope.compilation.name(), nullable: true, readable: true };
  if (name === 'Count' && parts.field === undefined) {
    const { group, aggregate } = scope.root.model.allowed;
    if (group.size + aggregate.size === 0) throw place.error('false');
    return { ...base, sql: sql`count(*)`, type: 'bigint' };
  }
  const term = scope.term(parts.field, 'aggregate', place.at('field'));
  const { sql: value, type } = term;
  if (name === 'Count') return { ...base, sql: sql`count(${value})`, type: 'bigint' };
  const adds = name === 'Sum' || name === 'Avg';
  if (adds ? kindOf({ type }) !== 'number' : type === 'boolean' || type === 'uuid') {
    throw place.at('function').error('misfit', { type });
  }
  const call = sql.raw(name.toLowerCase());
  if (!adds) return { ...term, ...base, sql: sql`${call}(${value})` };
  const whole = name === 'Sum' && (type === 'integer' || type === 'bigint');
  const result = whole ? 'bigint' : type === 'decimal' ? type : 'number';
  return { ...base, sql: sql`${call}(${value}::numeric)`, type: result };
}
