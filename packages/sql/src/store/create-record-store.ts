import type { RecordId, RecordStore, SavedRecord } from '@koa-lantern/contracts';
import { businessRule, notAllowed } from '@koa-lantern/result';
import { checkOptions, is, optionError } from '@koa-lantern/shared';
import { explainCommit, type Database } from '../database/open-database.js';
import type { Field, Model, Row as AnyRow } from '../query/model.js';
import { Place } from '../query/place.js';
import type { QueryProfile } from '../query/profile-options.js';
import { findField, modelOf } from '../query/profile.js';
import { identityOf } from '../query/row-filter.js';
import { checkDatabase, runQuery } from '../query/run-query.js';
import { atomically, reading, sqlStateOf, type Run } from '../query/statements.js';
import { readId, type Bound } from '../query/values.js';
import { readData, type Values } from './data.js';
import { Records, type Key } from './records.js';
import { commitRefusal, refusalOf, UNIQUE_VIOLATION } from './refusals.js';

export interface RecordStoreOptions {
  /** The fields by which an upsert finds its record. They need a unique index. Default: the key. */
  upsertKey?: readonly string[];
  /** Callers may delete a record for good. Default: true. */
  hardDelete?: boolean;
}

type Upserted = (SavedRecord<AnyRow> & { inserted: boolean }) | undefined;

/**
 * Reads and writes the records of a profile, under its row filter. The two type arguments are taken
 * on trust: `Row` has the fields of `select`, and `Input` those of `write`.
 *
 * @example
 * const store = createRecordStore(database, products, { upsertKey: ['sku'] });
 * const { id } = await store.insert({ sku: 'LAMP-1', price: 19.99 });
 */
export function createRecordStore<Row = AnyRow, Input = AnyRow>(
  database: Pick<Database, 'kind' | 'executeSql'> & { readonly db: object },
  profile: QueryProfile,
  options: RecordStoreOptions = {},
): RecordStore<Row, Input> {
  checkDatabase('createRecordStore', database);
  checkOptions('createRecordStore', options, {
    upsertKey: is.listOf(is.text),
    hardDelete: is.boolean,
  });
  const store = storeOf(database as Database, profile, options);
  return store as unknown as RecordStore<Row, Input>;
}

function storeOf(
  database: Database,
  profile: QueryProfile,
  options: RecordStoreOptions,
): RecordStore {
  const model = modelOf('createRecordStore', profile);
  const { hardDelete = true } = options;
  const { timeoutMs } = model.limits;
  const upsertKey = upsertKeyOf(model, options.upsertKey ?? [model.key.name]);
  const stated = upsertKey.filter((field) => field !== model.owner && field !== model.tenant);
  const atCommit = commitRefusal(database, model);

  function keyOf(id: RecordId): Key | undefined {
    const value = readId(model.key, id, Place.root);
    return value === undefined ? undefined : new Map([[model.key, value]]);
  }

  async function guarded<Result>(
    values: Values,
    work: (run: Run) => Promise<Result>,
    within = atomically,
  ): Promise<Result> {
    try {
      if (within === atomically) await explainCommit(database, atCommit);
      return await within(database, timeoutMs, work);
    } catch (error) {
      throw await refusalOf(database, model, values, error);
    }
  }

  async function upsert(run: Run, records: Records, values: Values): Promise<Upserted> {
    const known = new Map([...values, ...identityOf(model)]);
    const missing = upsertKey.find((field) => (known.get(field) ?? null) === null);
    if (missing === model.key) return { ...(await records.insert(run, values)), inserted: true };
    if (missing !== undefined) throw Place.root.at(missing.name).error('required');
    const key: Key = new Map(upsertKey.map((field) => [field, known.get(field) as Bound]));
    const changes = new Map([...values].filter(([field]) => !key.has(field)));
    const update = async (): Promise<Upserted> => {
      const saved = await records.update(run, key, changes);
      return saved && { id: saved.id, record: saved.record, inserted: false };
    };

    const updated = await update();
    // A key that the database gives out is not the caller's to choose.
    if (updated || stated.some((field) => !model.allowed.write.has(field))) return updated;
    try {
      const saved = await atomically(database, timeoutMs, () => records.insert(run, values));
      return { ...saved, inserted: true };
    } catch (error) {
      // Another request may just have inserted it. Rows that the caller cannot see are not asked.
      const rival = sqlStateOf(error) === UNIQUE_VIOLATION ? await update() : undefined;
      if (rival !== undefined) return rival;
      throw error;
    }
  }

  // Each method makes its Records first, so that a caller without an identity learns nothing else.
  return {
    query: (query) => runQuery(database, profile, query),
    async get(id) {
      const [records, key] = [new Records(model), keyOf(id)];
      return key && guarded(new Map(), (run) => records.get(run, key), reading);
    },
    async insert(data) {
      const [records, values] = [new Records(model), readData(model, data)];
      return guarded(values, (run) => records.insert(run, values));
    },
    async update(id, data) {
      const [records, key, values] = [new Records(model), keyOf(id), readData(model, data)];
      return key && guarded(values, (run) => records.update(run, key, values));
    },
    async upsert(data) {
      const [records, values] = [new Records(model), readData(model, data, stated)];
      return guarded(values, (run) => upsert(run, records, values));
    },
    async delete(id, { soft: asked } = {}) {
      const [records, key] = [new Records(model), keyOf(id)];
      const soft = asked ?? model.softDelete !== undefined;
      if (soft && !model.softDelete) throw businessRule('These records cannot be soft-deleted.');
      if (!soft && !hardDelete) throw notAllowed('These records cannot be deleted for good.');
      const found = key && (await guarded(new Map(), (run) => records.delete(run, key, soft)));
      return found ? { soft } : undefined;
    },
  };
}

function upsertKeyOf(model: Model, names: readonly string[]): Field[] {
  const fields = names.map((name) =>
    findField('createRecordStore', model.fields, 'upsertKey', name),
  );
  const known = [model.key, model.owner, model.tenant, ...model.allowed.write];
  if (fields.length === 0 || !fields.every((field) => known.includes(field))) {
    throw optionError(
      'createRecordStore: "upsertKey" must list writable fields, the key, the owner or the tenant.',
    );
  }
  return fields;
}
