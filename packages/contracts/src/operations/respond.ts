import { runUnit } from '@koa-lantern/scope/internal';
import type { Context } from 'koa';
import { msSince, roundMs } from '../envelope/info.js';
import type { Pagination, RecordId, SavedRecord } from '../store.js';
import { answer, CODES, valueOf, type Outcome } from './answer.js';
import { runBatch, type ItemOutcome } from './batch.js';
import type { BatchOperation, OperationBody } from './request-schema.js';

/** A `QueryResult`, of which a handler need give only the rows. */
interface Found {
  data: unknown;
  pagination?: Pagination | null;
  recordCount?: number;
  queryMs?: number;
  countMs?: number | null;
}

const write = <Value>(work: () => Outcome<Value>): Promise<Value> => runUnit(() => valueOf(work()));

/**
 * Times `work` and makes what it gives the reply of that operation. A write runs in a unit of work.
 * `undefined` is thrown as a 404, and a failed result as its error.
 *
 * @example
 * router.get('/orders/:id', (ctx) => respond.get(ctx, ctx.params.id, (id) => orders.find(id)));
 */
export const respond = {
  query(ctx: Context, work: () => Outcome<Found>): Promise<void> {
    return answer(ctx, 'Query', async (start) => {
      const { data, pagination, recordCount, queryMs, countMs } = await valueOf(work());
      const count = recordCount ?? (Array.isArray(data) ? data.length : 1);
      const info = {
        query_ms: queryMs === undefined ? msSince(start) : roundMs(queryMs),
        count_ms: typeof countMs === 'number' ? roundMs(countMs) : null,
        record_count: count,
        has_next_page: pagination?.has_next_page ?? false,
      };
      return { code: count === 0 ? 'SUC-RTV-002' : 'SUC-RTV-001', info, data, pagination };
    });
  },

  get<Id extends RecordId>(ctx: Context, id: Id, work: (id: Id) => Outcome<object>): Promise<void> {
    return answer(ctx, 'Get', async (start) => {
      const data = await valueOf(work(id));
      const info = { record_id: String(id), query_ms: msSince(start) };
      return { code: 'SUC-RTV-001', info, data };
    });
  },

  insert(ctx: Context, work: () => Outcome<SavedRecord<unknown>>): Promise<void> {
    return answer(ctx, 'Insert', async (start) => {
      const { id, record } = await write(work);
      const info = { record_id: String(id), insert_ms: msSince(start) };
      return { code: CODES.Insert(), info, data: record };
    });
  },

  update(
    ctx: Context,
    work: () => Outcome<SavedRecord<unknown> & { changed: string[] }>,
  ): Promise<void> {
    return answer(ctx, 'Update', async (start) => {
      const { id, record, changed } = await write(work);
      const info = { record_id: String(id), update_ms: msSince(start), fields_changed: changed };
      return { code: CODES.Update({ changed }), info, data: record };
    });
  },

  upsert(
    ctx: Context,
    work: () => Outcome<SavedRecord<unknown> & { inserted: boolean }>,
  ): Promise<void> {
    return answer(ctx, 'Upsert', async (start) => {
      const { id, record, inserted } = await write(work);
      const info = { record_id: String(id), upsert_ms: msSince(start), was_inserted: inserted };
      return { code: CODES.Upsert({ inserted }), info, data: record };
    });
  },

  delete<Id extends RecordId>(
    ctx: Context,
    id: Id,
    work: (id: Id) => Outcome<{ soft: boolean }>,
  ): Promise<void> {
    return answer(ctx, 'Delete', async (start) => {
      const { soft } = await write(() => work(id));
      const info = { record_id: String(id), delete_ms: msSince(start), soft_delete: soft };
      return { code: CODES.Delete({ soft }), info };
    });
  },

  /** Calls `work` for each item in turn: all or nothing, or each in a savepoint, as `body` asks. */
  batch<Item extends { operation: BatchOperation }>(
    ctx: Context,
    body: OperationBody<{ data: readonly Item[] }>,
    work: (item: Item, index: number) => ItemOutcome,
  ): Promise<void> {
    return answer(ctx, 'Batch', (start) => runBatch(ctx, body, work, start));
  },
};
