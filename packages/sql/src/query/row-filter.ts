import { currentContext } from '@koa-lantern/context';
import { lanternError } from '@koa-lantern/context/internal';
import { notAllowed, notAuthenticated, ValidationError } from '@koa-lantern/result';
import { readFilters } from './filters.js';
import { sql } from './fragment.js';
import type { Field, Model, Sql, Term } from './model.js';
import { Place } from './place.js';
import { allOf, Scope, termOf, type Source } from './scope.js';
import { kindOf, readId, type Bound } from './values.js';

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
  const { softDelete } = source.model;
  const conditions = identityOf(source.model).map(([field, id]) =>
    hasId(termOf(source, field), id),
  );
  if (softDelete !== undefined) {
    const mark = termOf(source, softDelete).sql;
    conditions.push(
      softDelete.type === 'boolean' ? sql`${mark} is not true` : sql`${mark} is null`,
    );
  }
  return source.model.rowFilter ? [...conditions, ...ownFilter(scope, source)] : conditions;
}

/** The owner and tenant fields, with the caller's values. Throws if the context lacks one. */
export function identityOf({ owner, tenant }: Model): [Field, Bound][] {
  const identity: [Field, Bound][] = [];
  if (owner !== undefined) {
    const id = currentContext()?.user?.id;
    if (!id && id !== (0 as unknown)) throw notAuthenticated();
    identity.push([owner, held(owner, id)]);
  }
  if (tenant !== undefined) identity.push([tenant, held(tenant, currentContext()?.tenantId)]);
  return identity;
}

function held(field: Field, id: unknown): Bound {
  const value = id === '' ? undefined : readId(field, id, Place.root);
  if (value === undefined) throw notAllowed();
  return value;
}

/** With the wide type, an id that a smallint column cannot hold matches nothing, and fails nothing. */
export function hasId(term: Term, id: Bound): Sql {
  if (kindOf(term) !== 'number') return sql`${term.sql} = ${id}`;
  const whole = term.type === 'integer' || term.type === 'bigint';
  return whole ? sql`${term.sql} = ${id}::int8` : sql`${term.sql} = ${id}::numeric`;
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
