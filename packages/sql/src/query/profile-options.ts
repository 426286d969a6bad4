import type { RequestContext } from '@koa-lantern/context';
import type { QueryFilter } from '@koa-lantern/contracts';

export const MODEL = Symbol.for('koa-lantern.query-profile.v1');

/** What callers may do with one table. `defineQueryProfile` makes it. */
export interface QueryProfile {
  readonly table: string;
  readonly [MODEL]: unknown;
}

export const FIELD_TYPES = [
  ...(['text', 'integer', 'bigint', 'number', 'decimal', 'boolean'] as const),
  ...(['date', 'timestamp', 'uuid', 'enum'] as const),
];

/** A `number` is a JSON number, whatever its column. A `decimal` is text, with every digit. */
export type FieldType = (typeof FIELD_TYPES)[number];

export interface FieldOptions {
  type: FieldType;
  /** Default: the field's name. */
  column?: string;
  /** Cursors depend on it. Default: false. */
  nullable?: boolean;
  /** Those of an `enum`. */
  values?: readonly string[];
}

export type JoinType = 'inner' | 'left' | 'right' | 'cross';

export interface RelationOptions<Name extends string = string> {
  /** A function lets profiles refer to each other. */
  profile: QueryProfile | (() => QueryProfile);
  /** The field of this profile. */
  from: Name;
  /** The field of the other. Default: its key. */
  to?: string;
  /** A row can have several related ones. Default: false. */
  many?: boolean;
  /** `true` allows inner and left joins. Default: false. */
  join?: boolean | readonly JoinType[];
  /** Default: false. */
  include?: boolean;
  /** Default: false. */
  subQuery?: boolean;
}

export const DEFAULT_LIMITS = {
  defaultPageSize: 20,
  maxPageSize: 100,
  maxOffset: 100_000,
  /** Of groups, sub-queries, expressions and includes. */
  maxDepth: 5,
  /** Filters and groups, in all parts of a query together. */
  maxFilters: 50,
  maxListLength: 500,
  maxTextLength: 1000,
  maxSortFields: 5,
  maxColumns: 100,
  /** Nodes of all expressions together. */
  maxExpressions: 50,
  maxJoins: 3,
  maxIncludes: 5,
  maxIncludedRows: 5000,
  maxQueries: 5,
  /** In the planner's units. Only on PGlite, which cannot stop a statement. */
  maxCost: 100_000,
  timeoutMs: 5000,
};

export type QueryLimits = typeof DEFAULT_LIMITS;

type Names<Name> = readonly NoInfer<Name>[];

/** Whatever is not listed is denied. */
export interface QueryProfileOptions<Name extends string = string> {
  /** A table or view, as `name` or `schema.name`. */
  table: string;
  fields: Record<Name, FieldType | FieldOptions>;
  /** The unique field that identifies a record. Default: `'id'`. */
  key?: NoInfer<Name>;
  select: Names<Name>;
  filter?: Names<Name>;
  sort?: Names<Name>;
  search?: Names<Name>;
  group?: Names<Name>;
  aggregate?: Names<Name>;
  write?: Names<Name>;
  relations?: Record<string, RelationOptions<NoInfer<Name>>>;
  /** The field that must equal the context's `user.id`. */
  owner?: NoInfer<Name>;
  /** The field that must equal the context's `tenantId`. */
  tenant?: NoInfer<Name>;
  /** A nullable timestamp or a boolean, which marks a row as deleted. */
  softDelete?: NoInfer<Name>;
  /** More that every row must pass, on any field. `false` refuses the caller. */
  rowFilter?: (context: RequestContext) => QueryFilter[] | false;
  /** Encrypts cursors, so that they may hold fields that cannot be selected. 32 characters or more. */
  cursorSecret?: string;
  limits?: Partial<QueryLimits>;
}
