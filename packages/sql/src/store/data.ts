import { sql } from '../query/fragment.js';
import { readRecord } from '../query/input.js';
import type { Field, Model, Sql } from '../query/model.js';
import { Place } from '../query/place.js';
import type { Suspect } from '../query/scope.js';
import { readValue, type Bound } from '../query/values.js';

export type Values = Map<Field, Bound | null>;

/** The caller's data, checked. `keys` may be given though they cannot be written. */
export function readData(model: Model, input: unknown, keys: readonly Field[] = []): Values {
  const data = readRecord(input, Place.root);
  const values: Values = new Map();
  for (const name of Object.keys(data)) {
    const value = data[name];
    if (value === undefined) continue;
    const place = Place.root.at(name);
    const field = model.fields.get(name);
    if (!field || !(model.allowed.write.has(field) || keys.includes(field))) {
      throw place.error('additionalProperties');
    }
    values.set(field, value === null && field.nullable ? null : readValue(field, value, place));
  }
  return values;
}

/** The row `base` with these values in it, rounded and checked as its columns would. */
export function asRow(base: Sql, values: Iterable<[Field, Bound | null]>): Sql {
  const byColumn = Object.fromEntries([...values].map(([{ column }, value]) => [column, value]));
  return sql`jsonb_populate_record(${base}, ${JSON.stringify(byColumn)}::text::jsonb)`;
}

export function suspectsOf({ table }: Model, values: Values): Suspect[] {
  // A row of nulls, where a null row would run the checks of the other columns' domains.
  const blank = sql`(select row(t.*)::${table} from (select) as one left join ${table} t on false)`;
  return [...values].map((entry) => ({
    probe: () => sql`select from ${asRow(blank, [entry])}`,
    blame: () => Place.root.at(entry[0].name).error('unstorable'),
  }));
}
