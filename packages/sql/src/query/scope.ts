import { sql } from './fragment.js';
import { readString } from './input.js';
import type { Field, Model, Relation, Sql, Term, Use } from './model.js';
import type { Place } from './place.js';
import type { QueryLimits } from './profile-options.js';

/** A table in a statement. */
export interface Source {
  readonly model: Model;
  readonly alias: string;
  /** An outer join can leave all its fields null. */
  optional: boolean;
}

/** A value that passed our checks, and a statement that fails if its column cannot hold it. */
export interface Suspect {
  readonly probe: () => Sql;
  readonly blame: () => Error;
}

type Counted = 'maxFilters' | 'maxExpressions' | 'maxIncludes';

/** What all parts of one query share. */
export class Compilation {
  readonly suspects: Suspect[] = [];
  /** The columns that calculate, and whether they divide. */
  readonly calculations = new Map<Place, boolean>();
  /** It has a join or a sub-query, so its work can grow faster than its tables. */
  combines = false;
  readonly spent = { maxFilters: 0, maxExpressions: 0, maxIncludes: 0 };
  #names = 0;

  constructor(readonly limits: QueryLimits) {}

  source(model: Model): Source {
    return { model, alias: this.name(), optional: false };
  }

  name(): string {
    return `t${this.#names++}`;
  }

  spend(name: Counted, place: Place): void {
    const limit = this.limits[name];
    if (++this.spent[name] > limit) throw place.error('tooMany', { limit });
  }
}

/** The fields and relations that one part of a query can name. */
export class Scope {
  /** By the path of the join. That of the first table is empty. */
  readonly sources = new Map<string, Source>();

  constructor(
    readonly compilation: Compilation,
    readonly root: Source,
    /** The row filters that this is part of. They are the server's, so all is allowed in them. */
    readonly within: readonly Model[] = [],
  ) {
    this.sources.set('', root);
  }

  get trusted(): boolean {
    return this.within.length > 0;
  }

  checkDepth(depth: number, place: Place): void {
    const limit = this.compilation.limits.maxDepth;
    if (depth > limit && !this.trusted) throw place.error('maxDepth', { limit });
  }

  term(input: unknown, use: Use, place: Place): Term {
    const [source, name] = this.#split(readString(input, place));
    const field = source?.model.fields.get(name);
    if (!source || !field || !(this.trusted || source.model.allowed[use].has(field))) {
      throw place.error('unknownField');
    }
    return termOf(source, field);
  }

  relation(
    input: unknown,
    allows: (relation: Relation) => boolean,
    place: Place,
  ): [Source, Relation] {
    const [source, name] = this.#split(readString(input, place));
    const relation = source?.model.relations.get(name);
    if (!source || !relation || !(this.trusted || allows(relation))) {
      throw place.error('unknownRelation');
    }
    return [source, relation];
  }

  #split(path: string): [Source | undefined, string] {
    const dot = path.lastIndexOf('.');
    return dot < 1
      ? [this.root, path]
      : [this.sources.get(path.slice(0, dot)), path.slice(dot + 1)];
  }
}

export function termOf({ model, alias, optional }: Source, field: Field): Term {
  return {
    sql: sql.id(alias, field.column),
    id: `${alias}.${field.name}`,
    type: field.type,
    values: field.values,
    nullable: optional || field.nullable,
    readable: model.allowed.select.has(field),
    origin: { model, field },
  };
}

/** Notes a bound value, to be tried alone if the database refuses the statement. */
export function suspect(
  compilation: Compilation,
  { origin }: Term,
  test: (column: Sql) => Sql,
  blame: () => Error,
): void {
  if (origin === undefined) return;
  const { model, field } = origin;
  const probe = (): Sql =>
    sql`select from ${model.table} where ${test(sql.id(field.column))} limit 0`;
  compilation.suspects.push({ probe, blame });
}

export const NOTHING = sql``;
const AND = sql` and `;
const OR = sql` or `;

export function allOf(conditions: readonly Sql[]): Sql {
  return conditions.length < 2 ? (conditions[0] ?? sql`true`) : sql`(${sql.join(conditions, AND)})`;
}

export function anyOf(conditions: readonly Sql[]): Sql {
  return conditions.length < 2 ? (conditions[0] ?? sql`false`) : sql`(${sql.join(conditions, OR)})`;
}

/** An enum column compares with no other type unless both sides are text. */
export function comparable(term: Term, other: Term): Sql {
  return term.type === 'enum' || other.type === 'enum' ? sql`${term.sql}::text` : term.sql;
}
