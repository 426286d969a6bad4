import type { RecordId, SavedRecord } from '@koa-lantern/contracts';
import { notAllowed } from '@koa-lantern/result';
import { readSelect, type Columns } from '../query/columns.js';
import { rowFilter } from '../query/filters.js';
import { sql } from '../query/fragment.js';
import type { Field, Model, Row, Sql } from '../query/model.js';
import { Place } from '../query/place.js';
import { hasId, identityOf } from '../query/row-filter.js';
import { allOf, Compilation, NOTHING, Scope, termOf } from '../query/scope.js';
import type { Run } from '../query/statements.js';
import { decode, kindOf, rebind, type Bound } from '../query/values.js';
import { asRow, type Values } from './data.js';

export type Key = ReadonlyMap<Field, Bound>;

/** The statements on single records, under the row filter of the present caller. */
export class Records {
  readonly #scope: Scope;
  readonly #table: Sql;
  readonly #visible: Sql;
  readonly #columns: Columns;
  readonly #keyColumn: string;

  constructor(private readonly model: Model) {
    const compilation = new Compilation(model.limits);
    const source = compilation.source(model);
    this.#scope = new Scope(compilation, source);
    this.#table = sql`${model.table} as ${sql.id(source.alias)}`;
    this.#visible = allOf(rowFilter(this.#scope));
    this.#columns = readSelect(this.#scope, undefined, Place.root);
    this.#keyColumn = this.#columns.fetch(termOf(source, model.key));
  }

  async get(run: Run, key: Key): Promise<Row | undefined> {
    const list = this.#columns.direct();
    const [row] = await run(sql`select ${list} from ${this.#table} where ${this.#own(key)}`);
    return row && this.#columns.toRecord(row);
  }

  /** In a transaction, as is `update`: a row that the filter would hide is rolled back. */
  insert(run: Run, given: Values): Promise<SavedRecord<Row>> {
    const values: Values = new Map([...given, ...identityOf(this.model)]);
    const names = sql.join([...values.keys()].map(({ column }) => sql.id(column)));
    const row =
      values.size > 0
        ? sql`(${names}) values (${sql.join([...values.values()])})`
        : sql`default values`;
    return this.#write(run, sql`insert into ${this.#table} ${row}`);
  }

  async update(
    run: Run,
    key: Key,
    values: Values,
  ): Promise<(SavedRecord<Row> & { changed: string[] }) | undefined> {
    const { root } = this.#scope;
    const alias = sql.id(root.alias);
    const fields = [...values.keys()];
    const differences = fields.map((field, index) => {
      // A collation may call two spellings equal.
      const cast = kindOf(field) === 'text' ? sql`::text collate "C"` : NOTHING;
      const [was, is] = [termOf(root, field).sql, sql.id('given', field.column)];
      return sql`${was}${cast} is distinct from ${is}${cast} as ${sql.raw(`d${index}`)}`;
    });
    // A bare sub-query could be joined after `asRow`, whose refusal would betray a hidden row.
    const own = allOf([this.#has(key), sql`(${this.#visible}) is true`]);
    // The lock keeps the row the caller's until the write.
    const [row] = await run(sql`select ${sql.join([this.#columns.direct(), ...differences])}
      from ${this.#table}, ${asRow(alias, values)} as given
      where ${own} limit 1 for no key update of ${alias}`);
    if (row === undefined) return undefined;
    const changed = fields.filter((_, index) => row[`d${index}`]);
    if (changed.length === 0) return { ...this.#saved(row), changed: [] };

    const list = sql.join(
      changed.map((field) => sql`${sql.id(field.column)} = ${values.get(field)}`),
    );
    const id = new Map([[this.model.key, rebind(this.model.key, row[this.#keyColumn])!]]);
    const update = sql`update ${this.#table} set ${list} where ${this.#has(id)} and ${this.#visible}`;
    return { ...(await this.#write(run, update)), changed: changed.map(({ name }) => name) };
  }

  async delete(run: Run, key: Key, soft: boolean): Promise<boolean> {
    const mark = this.model.softDelete;
    const value = mark?.type === 'boolean' ? sql`true` : sql`now()`;
    const change = soft
      ? sql`update ${this.#table} set ${sql.id(mark!.column)} = ${value}`
      : sql`delete from ${this.#table}`;
    return (await run(sql`${change} where ${this.#own(key)} returning 1`)).length > 0;
  }

  async #write(run: Run, statement: Sql): Promise<SavedRecord<Row>> {
    const list = sql`${this.#columns.direct()}, ${this.#visible} as visible`;
    const [row] = await run(sql`${statement} returning ${list}`);
    if (row?.visible !== true) throw notAllowed();
    return this.#saved(row);
  }

  #saved(row: Row): SavedRecord<Row> {
    const id = decode(this.model.key, row[this.#keyColumn]) as RecordId;
    return { id, record: this.#columns.toRecord(row) };
  }

  #has(key: Key): Sql {
    return allOf([...key].map(([field, id]) => hasId(termOf(this.#scope.root, field), id)));
  }

  #own(key: Key): Sql {
    return allOf([this.#has(key), this.#visible]);
  }
}
