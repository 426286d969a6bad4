import { currentContext } from '@koa-lantern/context';
import { notAllowed, notAuthenticated } from '@koa-lantern/result';
import { sql } from './fragment.js';
import type { Field, Model, Sql, Term } from './model.js';
import { Place } from './place.js';
import { termOf, type Source } from './scope.js';
import { kindOf, readId, type Bound } from './values.js';

/** What the profile's `owner`, `tenant` and `softDelete` ask of a row. */
export function standingConditions(source: Source): Sql[] {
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
  return conditions;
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
