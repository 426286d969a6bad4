import type { KeyObject } from 'node:crypto';
import type { Sql } from './fragment.js';
import type { FieldType, JoinType, QueryLimits, QueryProfileOptions } from './profile-options.js';

export type { Sql };
export type Row = Record<string, unknown>;

export const USES = ['select', 'filter', 'sort', 'search', 'group', 'aggregate', 'write'] as const;
export type Use = (typeof USES)[number];

export interface Typed {
  readonly type: FieldType;
  readonly values?: readonly string[] | undefined;
}

export interface Field extends Typed {
  readonly name: string;
  readonly column: string;
  readonly nullable: boolean;
}

export interface Relation {
  readonly from: Field;
  readonly many: boolean;
  readonly joins: readonly JoinType[];
  readonly include: boolean;
  readonly subQuery: boolean;
  target(): { model: Model; to: Field };
}

/** A profile, checked. Callers' names are looked up in maps, which inherit none. */
export interface Model {
  readonly name: string;
  readonly table: Sql;
  readonly fields: ReadonlyMap<string, Field>;
  readonly key: Field;
  readonly allowed: Readonly<Record<Use, ReadonlySet<Field>>>;
  readonly relations: ReadonlyMap<string, Relation>;
  readonly owner: Field | undefined;
  readonly tenant: Field | undefined;
  readonly softDelete: Field | undefined;
  readonly rowFilter: QueryProfileOptions['rowFilter'];
  readonly cursorKey: KeyObject | undefined;
  readonly limits: QueryLimits;
}

/** What a statement can compare, sort by or give out. */
export interface Term extends Typed {
  readonly sql: Sql;
  readonly nullable: boolean;
  /** The same for two mentions of one column. */
  readonly id: string;
  /** The caller may see its values. */
  readonly readable: boolean;
  /** The column whose values it has, unless it is computed. */
  readonly origin?: { model: Model; field: Field };
}
