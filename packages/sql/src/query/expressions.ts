import { readFilters } from './filters.js';
import { sql } from './fragment.js';
import { has, readInteger, readList, readObject, readWord, required } from './input.js';
import type { Sql, Term } from './model.js';
import type { Place } from './place.js';
import type { FieldType } from './profile-options.js';
import { allOf, type Scope } from './scope.js';
import { kindOf, readText } from './values.js';

interface Value {
  readonly sql: Sql;
  /** Absent for null, which suits every type. */
  readonly type?: FieldType;
  readonly literal?: unknown;
}

interface Reading {
  readonly scope: Scope;
  /** The place of the whole expression. */
  readonly column: Place;
  sortable: boolean;
}

const SIGNS = { Add: sql` + `, Subtract: sql` - `, Multiply: sql` * `, Divide: sql` / ` };
const MOST_DIGITS = 20;
// Exact arithmetic takes time by the digit, and 1e300 has many.
const LARGEST = 1e20;

/** `sortable` says that the caller may sort by every field in it. */
export function readExpression(
  scope: Scope,
  input: unknown,
  place: Place,
): Term & { sortable: boolean } {
  const reading = { scope, column: place, sortable: true };
  const value = read(reading, input, place, 1);
  return {
    ...{ sql: value.type ? value.sql : sql`null::text`, type: value.type ?? 'text' },
    ...{ id: scope.compilation.name(), nullable: true, readable: true, sortable: reading.sortable },
  };
}

function read(reading: Reading, input: unknown, place: Place, depth: number): Value {
  const { scope } = reading;
  scope.checkDepth(depth, place);
  scope.compilation.spend('maxExpressions', place);
  if (has(input, 'function')) return readCall(reading, input, place, depth);
  if (has(input, 'case')) return readCase(reading, input, place, depth);
  if (has(input, 'value')) {
    return readLiteral(scope, readObject(input, place, ['value']).value, place.at('value'));
  }
  const { field } = readObject(required(input, place), place, ['field']);
  const term = scope.term(field, 'select', place.at('field'));
  reading.sortable &&= term.origin!.model.allowed.sort.has(term.origin!.field);
  if (kindOf(term) === 'number') {
    // As numeric, integers neither overflow nor lose the fraction of a quotient.
    return { sql: sql`${term.sql}::numeric`, type: term.type === 'decimal' ? 'decimal' : 'number' };
  }
  const textual = term.type === 'enum' || term.type === 'uuid';
  return textual ? { sql: sql`${term.sql}::text`, type: 'text' } : term;
}

function readLiteral(scope: Scope, literal: unknown, place: Place): Value {
  if (literal === undefined) return { sql: sql`null` };
  if (typeof literal === 'boolean') return { sql: sql`${literal}::boolean`, type: 'boolean' };
  if (typeof literal === 'string') {
    const text = readText(literal, place, scope.compilation.limits.maxTextLength);
    return { sql: sql`${text}::text`, type: 'text' };
  }
  if (typeof literal !== 'number' || Number.isNaN(literal)) throw place.error('anyOf');
  const size = Math.abs(literal);
  if (size > LARGEST || (size > 0 && size < 1 / LARGEST)) throw place.error('unstorable');
  return { sql: sql`${String(literal)}::numeric`, type: 'number', literal };
}

function readCall(reading: Reading, input: unknown, place: Place, depth: number): Value {
  const call = readObject(input, place, ['function', 'args']);
  const name = readWord('function', call.function, place.at('function'));
  const list = place.at('args');
  const readArgs = (min: number, max: number, kind?: 'number' | 'text'): Value[] =>
    readList(call.args, list, [min, max], (item, at) => {
      const value = read(reading, item, at, depth + 1);
      if (kind !== undefined && (!value.type || kindOf({ type: value.type }) !== kind)) {
        throw at.error(kind === 'number' ? 'type:number' : 'type:string');
      }
      return value;
    });

  if (name === 'Concat') {
    // PostgreSQL's functions take no more than 100 arguments.
    const parts = readArgs(1, 100).map((each) => sql`(${each.sql})::text`);
    return { sql: sql`concat(${sql.join(parts)})`, type: 'text' };
  }
  if (name === 'Upper' || name === 'Lower') {
    const text = readArgs(1, 1, 'text')[0]!.sql;
    return { sql: name === 'Upper' ? sql`upper(${text})` : sql`lower(${text})`, type: 'text' };
  }
  if (name === 'Round') {
    const [value, places] = readArgs(1, 2, 'number');
    const digits = places ? readInteger(places.literal, list.at(1), -MOST_DIGITS, MOST_DIGITS) : 0;
    return { sql: sql`round(${value!.sql}, ${digits}::int4)`, type: value!.type };
  }
  const args = readArgs(2, Infinity, 'number');
  const zero = args.findIndex(({ literal }, index) => index > 0 && literal === 0);
  if (name === 'Divide' && zero > 0) throw list.at(zero).error('byZero');
  const { calculations } = reading.scope.compilation;
  calculations.set(reading.column, name === 'Divide' || Boolean(calculations.get(reading.column)));
  const operands = args.map((each) => each.sql);
  const exact = args.some(({ type }) => type === 'decimal');
  return { sql: sql`(${sql.join(operands, SIGNS[name])})`, type: exact ? 'decimal' : 'number' };
}

function readCase(reading: Reading, input: unknown, place: Place, depth: number): Value {
  const { scope } = reading;
  const parts = readObject(input, place, ['case', 'else']);
  let type: FieldType | undefined;

  function readResult(given: unknown, at: Place): Sql {
    const value = read(reading, given, at, depth + 1);
    if (type && value.type && kindOf({ type }) !== kindOf({ type: value.type })) {
      throw at.error('misfit', { type });
    }
    if (type !== 'decimal') type = value.type ?? type;
    return value.sql;
  }

  const branches = readList(parts.case, place.at('case'), [1, Infinity], (item, at) => {
    const branch = readObject(item, at, ['when', 'then']);
    const where = at.at('when');
    const tests = readFilters(scope, required(branch.when, where), where, depth + 1);
    return sql`when ${allOf(tests)} then ${readResult(branch.then, at.at('then'))}`;
  });
  const rest = parts.else === undefined ? sql`null` : readResult(parts.else, place.at('else'));
  // A CASE of nothing but nulls would be text to the database.
  if (type === undefined) return { sql: sql`null` };
  return { sql: sql`(case ${sql.join(branches, sql` `)} else ${rest} end)`, type };
}
