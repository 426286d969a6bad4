import { fail, ValidationError } from '@koa-lantern/result';
import { checkOptions, invalidOption, is, lanternError } from '@koa-lantern/shared';
import type { ValidatorOptions } from '@koa-lantern/validate';
import type { Context, Middleware } from 'koa';
import type { TSchema, TUnsafe } from 'typebox';
import { stateOf } from '../envelope/state.js';
import { invalidField } from '../messages.js';
import type { RecordId, RecordStore } from '../store.js';
import { answer } from './answer.js';
import { compileItemReader, type InvalidItem } from './batch-items.js';
import { batchInfo, isTransactional, runBatch, type ItemOutcome } from './batch.js';
import { compileEndpoint } from './endpoint.js';
import { embeddable, partialOf } from './partial.js';
import { describeOperations } from './replies.js';
import {
  ANY_ID,
  BATCH_CHECKS,
  BATCH_OPERATIONS,
  batchSchema,
  itemSchemas,
  MAX_BATCH_ITEMS,
  requestSchema,
  SCHEMA,
  updateSchema,
  type BatchItem,
  type BatchSchemaOptions,
  type IdSchema,
  type OperationBody,
} from './request-schema.js';
import { respond } from './respond.js';

export interface OperationsOptions extends BatchSchemaOptions<TSchema> {
  /** The schema of what a caller may write. */
  data: TSchema;
  /** The schema of an update's `data`. Default: `data`, with nothing required and no defaults. */
  updateData?: TSchema;
  /** Describes a stored record in OpenAPI. It filters nothing. Default: any object. */
  record?: TSchema;
  /** The options of `createValidator`, such as `providers`. Default: none. */
  validation?: ValidatorOptions;
}

/** One middleware for each operation. Each ends the request. */
export type Operations = Record<
  'query' | 'get' | 'insert' | 'update' | 'upsert' | 'delete' | 'batch',
  Middleware
>;

const STORE = is.withMethods(
  'a RecordStore',
  'query',
  'get',
  'insert',
  'update',
  'upsert',
  'delete',
);
const SOFT_DELETE_QUERY = {
  type: 'object',
  properties: { soft_delete: { type: 'boolean', description: 'As in the body.' } },
} as unknown as TUnsafe<{ soft_delete?: boolean }>;

/**
 * Makes the seven operations over a store.
 *
 * @example
 * const product = operations(store, { data: ProductInput, id: Type.Integer() });
 * router.post('/products', product.insert).get('/products/:id', product.get);
 */
export function operations<Row, Input>(
  store: RecordStore<Row, Input>,
  options: OperationsOptions,
): Operations {
  if (!STORE.accepts(store)) throw invalidOption('operations', 'store', STORE.expected, store);
  checkOptions('operations', options, {
    ...{ data: SCHEMA, updateData: SCHEMA, record: SCHEMA, validation: is.object },
    ...BATCH_CHECKS,
  });
  const { data, updateData, record = { type: 'object' }, validation } = options;
  if (data === undefined) throw invalidOption('operations', 'data', SCHEMA.expected, data);
  const { maxBatchItems = MAX_BATCH_ITEMS, batchOperations = BATCH_OPERATIONS } = options;
  const id = embeddable(options.id ?? ANY_ID) as IdSchema;
  const changes = updateData === undefined ? partialOf(data) : embeddable(updateData);
  const items = itemSchemas(data, changes, id);
  const readItem = compileItemReader(items, batchOperations, validation);
  const params = { type: 'object', properties: { id } } as unknown as TUnsafe<{ id?: RecordId }>;

  const descriptions = describeOperations(embeddable(record));
  // The items are validated one by one, after the body around them.
  const anyItem = { anyOf: batchOperations.map((operation) => items[operation]) };
  descriptions.Batch.request = { body: batchSchema(anyItem, maxBatchItems) };
  const endpoint = compileEndpoint(descriptions, validation);

  async function remove(
    key: RecordId,
    soft?: boolean | null,
  ): Promise<{ soft: boolean } | undefined> {
    const deleted = await store.delete(key, { soft: soft ?? undefined });
    if (!soft || deleted?.soft !== false) return deleted;
    throw lanternError(
      'LANTERN_NO_SOFT_DELETE',
      'The store was asked for a soft delete and made a hard one. It must refuse what it cannot do.',
    );
  }

  function perform(item: BatchItem<unknown> | InvalidItem): ItemOutcome {
    if ('error' in item) return fail(item.error);
    if (item.operation === 'Delete') return remove(item.id, item.soft_delete);
    if (item.operation === 'Update') return store.update(item.id, item.data);
    return store[item.operation === 'Insert' ? 'insert' : 'upsert'](item.data as Input);
  }

  function batch(ctx: Context, body: OperationBody<{ data: unknown[] }>): Promise<void> {
    return answer(ctx, 'Batch', async (start) => {
      const read: (BatchItem<unknown> | InvalidItem)[] = [];
      for (const [index, item] of body.data.entries()) read.push(await readItem(ctx, item, index));
      const invalid = read.flatMap((item) => ('error' in item ? [item.error] : []));
      if (invalid.length === 0 || !isTransactional(body)) {
        return runBatch(ctx, { ...body, data: read }, perform, start);
      }
      stateOf(ctx).failedBatch = { info: batchInfo(body, start, 0) };
      throw merged(invalid, validation?.maxErrors ?? 100);
    });
  }

  return {
    query: endpoint('Query', { body: requestSchema.query() }, (ctx, { body }) =>
      respond.query(ctx, () => store.query(body.data ?? {})),
    ),
    get: endpoint('Get', { params }, (ctx, valid) =>
      respond.get(ctx, routeId(valid.params), (key) => store.get(key) as Promise<object>),
    ),
    insert: endpoint('Insert', { body: requestSchema.insert(data) }, (ctx, { body }) =>
      respond.insert(ctx, () => store.insert(body.data as Input)),
    ),
    update: endpoint(
      'Update',
      { params, body: updateSchema<Input, RecordId>(changes, id) },
      (ctx, { params: route, body }) => {
        const key = idOf(ctx, 'id', body.id, route.id);
        return respond.update(ctx, () => store.update(key, body.data));
      },
    ),
    upsert: endpoint('Upsert', { body: requestSchema.upsert(data) }, (ctx, { body }) =>
      respond.upsert(ctx, () => store.upsert(body.data as Input)),
    ),
    delete: endpoint(
      'Delete',
      { params, query: SOFT_DELETE_QUERY, body: requestSchema.delete({ id }) },
      (ctx, { params: route, query, body }) => {
        const soft = agreed(ctx, 'soft_delete', body.soft_delete, query.soft_delete);
        return respond.delete(ctx, idOf(ctx, 'data', body.data, route.id), (key) =>
          remove(key, soft),
        );
      },
    ),
    batch: endpoint('Batch', { body: batchSchema({}, maxBatchItems) }, (ctx, { body }) =>
      batch(ctx, body),
    ),
  };
}

function routeId({ id }: { id?: RecordId }): RecordId {
  if (id !== undefined) return id;
  throw lanternError('LANTERN_NO_ROUTE_ID', 'Mount the Get operation on a route that has ":id".');
}

function idOf(ctx: Context, field: string, inBody?: RecordId | null, inUrl?: RecordId): RecordId {
  const id = agreed(ctx, field, inBody, inUrl);
  if (id === undefined) throw invalidField(ctx, 'body', field, 'required');
  return id;
}

function agreed<Value>(
  ctx: Context,
  field: string,
  inBody: Value | null | undefined,
  inUrl: Value | undefined,
): Value | undefined {
  const value = inBody ?? inUrl;
  if (inUrl === undefined || String(value) === String(inUrl)) return value;
  throw invalidField(ctx, 'body', field, 'differs', 'URL');
}

function merged(failures: ValidationError[], maxErrors: number): ValidationError {
  const errors = failures.flatMap((failure) => failure.errors);
  const truncated = errors.length > maxErrors || failures.some((failure) => failure.truncated);
  return new ValidationError(errors.slice(0, maxErrors), { truncated });
}
