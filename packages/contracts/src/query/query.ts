import type { QUERY_WORDS } from './words.js';

type Spellings<Name extends string> = Name | Lowercase<Name> | Uppercase<Name>;
type Word<Kind extends keyof typeof QUERY_WORDS> = Spellings<(typeof QUERY_WORDS)[Kind][number]>;

/**
 * A test of one field, or a group of tests. `value` is a list for `In` and `NotIn`, `[from, to]` for
 * `Between` and `NotBetween`, and `{ relation, field?, filters? }` for `InSubQuery`.
 */
export type QueryFilter =
  | { field: string; operator: Word<'operator'>; value?: unknown }
  | { logic: Word<'logic'>; filters: QueryFilter[] };

export type QueryExpression =
  | { field: string }
  | { value: string | number | boolean | null }
  | { function: Word<'function'>; args: QueryExpression[] }
  | { case: { when: QueryFilter[]; then: QueryExpression }[]; else?: QueryExpression };

interface Rows {
  /** Default: all that may be selected. */
  select?: (string | { as: string; expression: QueryExpression })[] | null;
  /** All must hold. */
  filters?: QueryFilter[] | null;
  sort?: { field: string; direction?: Word<'direction'> | null }[] | null;
  includes?: QueryInclude[] | null;
}

export interface QueryInclude extends Rows {
  relation: string;
  /** The most rows for each parent. */
  limit?: number | null;
}

interface SingleQuery extends Rows {
  search?: string | null;
  pagination?: {
    page?: number | null;
    page_size?: number | null;
    /** `null` without a `page` for the first page, then each reply's `next_cursor`. */
    cursor?: string | null;
    /** Default: true for numbered pages, false with a cursor. */
    include_total?: boolean | null;
  } | null;
  joins?: { relation: string; type?: Word<'join'> | null }[] | null;
  group_by?: string[] | null;
  aggregates?: { function: Word<'aggregate'>; field?: string | null; as: string }[] | null;
  having?: QueryFilter[] | null;
}

/** The `data` of a Query request, as on the wire. A part that is `null` counts as absent. */
export interface Query extends SingleQuery {
  /** Several queries by name, in place of all other parts. */
  queries?: Record<string, SingleQuery> | null;
}
