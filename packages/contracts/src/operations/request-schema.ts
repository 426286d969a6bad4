import { checkOptions, invalidOption, is, type Check } from '@koa-lantern/shared';
import type { Static, TSchema, TUnsafe } from 'typebox';
import { isObject, isStandardSchema } from '@koa-lantern/validate/internal';
import { NULL } from '../envelope/schemas.js';
import { querySchema, type Query } from '../query/index.js';
import { closed, orNull } from '../schema-parts.js';
import type { RecordId } from '../store.js';
import { embeddable, partialOf } from './partial.js';

export type BatchOperation = 'Insert' | 'Update' | 'Upsert' | 'Delete';

/** What any request may carry. `null` counts as absent, since .NET clients send it. */
interface RequestOptions {
  show_error?: boolean | null;
  rollback_on_failure?: boolean | null;
}

export type OperationBody<Fields> = Fields & { options?: RequestOptions | null };

export type BatchItem<Data = Record<string, unknown>, Id = RecordId> =
  | { operation: 'Insert'; data: Data }
  | { operation: 'Update'; id: Id; data: Partial<Data> }
  | { operation: 'Upsert'; data: Data }
  | { operation: 'Delete'; id: Id; soft_delete?: boolean | null };

export type IdSchema = TUnsafe<RecordId>;

export interface IdOption<Id extends TSchema> {
  /** The schema of a record's id. Default: a whole number, or text of 1 to 255 characters. */
  id?: Id;
}

export interface BatchSchemaOptions<Id extends TSchema> extends IdOption<Id> {
  /** Default: 100. */
  maxBatchItems?: number;
  /** What an item may ask for. Default: all four. */
  batchOperations?: readonly BatchOperation[];
}

export const BATCH_OPERATIONS = ['Insert', 'Update', 'Upsert', 'Delete'] as const;
export const MAX_BATCH_ITEMS = 100;
export const ANY_ID = { type: ['integer', 'string'], minLength: 1, maxLength: 255 };
export const SCHEMA = is.check(
  'a JSON Schema',
  (value) => isObject(value) && !isStandardSchema(value),
);
export const BATCH_CHECKS: Record<keyof BatchSchemaOptions<TSchema>, Check> = {
  id: SCHEMA,
  maxBatchItems: is.integer(1, 10_000),
  batchOperations: is.check(
    `a list of one or more of ${BATCH_OPERATIONS.join(', ')}`,
    (value) => is.listOf(is.oneOf(...BATCH_OPERATIONS)).accepts(value) && String(value) !== '',
  ),
};

const flag = (description: string): object => orNull({ type: 'boolean', description });
const embeddedOrNull = (schema: object): object => ({ anyOf: [embeddable(schema), NULL] });

const SOFT_DELETE = flag('Keep the record and mark it as deleted. Default: if that is possible.');
const OPTIONS = {
  ...closed({
    show_error: flag('Echo the failing input in an error reply, redacted.'),
    rollback_on_failure: flag('For a batch: all or nothing. Default: true.'),
  }),
  type: ['object', 'null'],
};

function bodySchema<Fields>(
  properties: object,
  required: string[] = [],
): TUnsafe<OperationBody<Fields>> {
  const schema: object = closed({ ...properties, options: OPTIONS }, ...required);
  return schema as TUnsafe<OperationBody<Fields>>;
}

export function updateSchema<Data, Id>(
  changes: object,
  id: object,
): TUnsafe<OperationBody<{ id?: Id | null; data: Partial<Data> }>> {
  return bodySchema({ id: embeddedOrNull(id), data: changes }, ['data']);
}

export function itemSchemas(
  data: object,
  changes: object,
  id: object,
): Record<BatchOperation, object> {
  const item = (operation: BatchOperation, fields: object, required: string[]): object => ({
    title: operation,
    ...closed(
      { operation: { type: 'string', const: operation }, ...fields },
      ...['operation', ...required],
    ),
  });
  return {
    Insert: item('Insert', { id: NULL, data: embeddable(data) }, ['data']),
    Update: item('Update', { id: embeddable(id), data: changes }, ['id', 'data']),
    Upsert: item('Upsert', { id: NULL, data: embeddable(data) }, ['data']),
    Delete: item('Delete', { id: embeddable(id), data: NULL, soft_delete: SOFT_DELETE }, ['id']),
  };
}

export function batchSchema<Item>(
  items: object,
  maxItems: number,
): TUnsafe<OperationBody<{ data: Item[] }>> {
  return bodySchema({ data: { type: 'array', minItems: 1, maxItems, items } }, ['data']);
}

function checked(name: string, data: object): object {
  if (!SCHEMA.accepts(data)) throw invalidOption(`requestSchema.${name}`, 'data', 'a schema', data);
  return embeddable(data);
}

/**
 * The schema of each operation's body, for `validate`.
 *
 * @example
 * validate({ body: requestSchema.insert(ProductInput) });
 */
export const requestSchema = {
  query(): TUnsafe<OperationBody<{ data?: Query }>> {
    return bodySchema({ data: embeddable(querySchema) });
  },

  insert<const Data extends TSchema>(data: Data): TUnsafe<OperationBody<{ data: Static<Data> }>> {
    return bodySchema({ data: checked('insert', data) }, ['data']);
  },

  /** No field of `data` is required or gets its default. `id` may be left to the route. */
  update<const Data extends TSchema, const Id extends TSchema = IdSchema>(
    data: Data,
    options: IdOption<Id> = {},
  ): TUnsafe<OperationBody<{ id?: Static<Id> | null; data: Partial<Static<Data>> }>> {
    checkOptions('requestSchema.update', options, { id: SCHEMA });
    return updateSchema(partialOf(checked('update', data)), options.id ?? ANY_ID);
  },

  upsert<const Data extends TSchema>(data: Data): TUnsafe<OperationBody<{ data: Static<Data> }>> {
    return bodySchema({ data: checked('upsert', data) }, ['data']);
  },

  /** `data` is the id, and may be left to the route. */
  delete<const Id extends TSchema = IdSchema>(
    options: IdOption<Id> = {},
  ): TUnsafe<OperationBody<{ data?: Static<Id> | null; soft_delete?: boolean | null }>> {
    checkOptions('requestSchema.delete', options, { id: SCHEMA });
    return bodySchema({ data: embeddedOrNull(options.id ?? ANY_ID), soft_delete: SOFT_DELETE });
  },

  batch<const Data extends TSchema, const Id extends TSchema = IdSchema>(
    data: Data,
    options: BatchSchemaOptions<Id> = {},
  ): TUnsafe<OperationBody<{ data: BatchItem<Static<Data>, Static<Id>>[] }>> {
    checkOptions('requestSchema.batch', options, BATCH_CHECKS);
    const { id = ANY_ID, maxBatchItems = MAX_BATCH_ITEMS, batchOperations } = options;
    const items = itemSchemas(data, partialOf(checked('batch', data)), id);
    const anyOf = (batchOperations ?? BATCH_OPERATIONS).map((operation) => items[operation]);
    return batchSchema({ anyOf }, maxBatchItems);
  },
};
