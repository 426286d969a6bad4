import { conflict, duplicate, timedOut } from '@koa-lantern/result';
import type { Database } from '../database/open-database.js';
import type { Explain } from '../database/transaction.js';
import { sql } from '../query/fragment.js';
import type { Field, Model } from '../query/model.js';
import { Place } from '../query/place.js';
import { CANCELLED, findCulprit, isDataFault, reading, sqlStateOf } from '../query/statements.js';
import { suspectsOf, type Values } from './data.js';

export const UNIQUE_VIOLATION = '23505';
/** Restrict, foreign key, and exclusion. */
const CONFLICTS = ['23001', '23503', '23P01'];

interface Violation {
  schema?: string;
  table?: string;
  column?: string;
  constraint?: string;
}

/** What to throw for the error of a write that has been rolled back. It has no database text. */
export async function refusalOf<Tables>(
  database: Database<Tables>,
  model: Model,
  values: Values,
  cause: unknown,
): Promise<unknown> {
  const { timeoutMs } = model.limits;
  if (isDataFault(cause)) {
    return (await findCulprit(database, timeoutMs, suspectsOf(model, values))) ?? cause;
  }
  const violation = cause as Violation;
  const culprit = (): Promise<Field | undefined> => fieldOf(database, model, values, violation);
  switch (sqlStateOf(cause)) {
    case '23502': {
      // A column that callers cannot fill is the server's fault.
      const field = [...model.allowed.write].find(({ column }) => column === violation.column);
      return field ? Place.root.at(field.name).error('required') : cause;
    }
    case '23503': {
      const field = await culprit();
      return field ? Place.root.at(field.name).error('noSuchRecord') : conflictOf(cause);
    }
    case '23514': {
      const field = await culprit();
      if (field) return Place.root.at(field.name).error('not');
      return values.size > 0 ? Place.root.error('not') : conflict(undefined, { cause });
    }
    // A value too large for its index.
    case '54000':
      return Place.root.error('unstorable');
    case CANCELLED:
      return timedOut(undefined, { cause });
    default:
      return conflictOf(cause);
  }
}

/** For a deferred constraint of the store's table. It names no field: the write is not known. */
export function commitRefusal(database: Database, model: Model): Explain {
  return (cause) => {
    if (sqlStateOf(cause) === '') return cause;
    const path = model.table.compile(database.db).sql.split('.');
    const name = path.at(-1)!.replaceAll('"', '');
    const { table, message } = cause as Violation & Error;
    // For a row in use, `table` is the one that refers to it, and only the message has ours.
    const isOurs = table === name || message.split(/ ?["«»] ?/).includes(name);
    return isOurs ? conflictOf(cause) : cause;
  };
}

function conflictOf(cause: unknown): unknown {
  const state = sqlStateOf(cause);
  if (state === UNIQUE_VIOLATION) return duplicate(undefined, { cause });
  return CONFLICTS.includes(state) ? conflict(undefined, { cause }) : cause;
}

/** The first field of the constraint that the caller has written, if the constraint is this table's. */
async function fieldOf<Tables>(
  database: Database<Tables>,
  model: Model,
  values: Values,
  { constraint }: Violation,
): Promise<Field | undefined> {
  if (constraint === undefined || values.size === 0) return undefined;
  const table = model.table.compile(database.db).sql;
  const rows = await reading(database, model.limits.timeoutMs, (run) =>
    run(sql`select attname from pg_constraint
      join pg_attribute on attrelid = conrelid and attnum = any(conkey)
      where conrelid = to_regclass(${table}) and conname = ${constraint}`),
  );
  return [...values.keys()].find(({ column }) => rows.some(({ attname }) => attname === column));
}
