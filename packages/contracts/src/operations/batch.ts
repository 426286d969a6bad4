import { policyOf } from '@koa-lantern/errors/internal';
import { runUnit } from '@koa-lantern/scope/internal';
import type { Context } from 'koa';
import type { EnvelopeError, OperationInfo } from '../envelope/envelope.js';
import { echoOf } from '../envelope/error-entries.js';
import { msSince } from '../envelope/info.js';
import { stateOf } from '../envelope/state.js';
import type { RecordId } from '../store.js';
import { CODES, statusOf, valueOf, type Outcome, type Success, type Written } from './answer.js';
import { failureOfItem, ofItem } from './item-errors.js';
import type { BatchOperation, OperationBody } from './request-schema.js';

/** One element of the `data` of a batch's reply. */
export interface BatchItemResult<Row = unknown> {
  index: number;
  /** `null` if the item names no known operation. */
  operation: BatchOperation | null;
  success: boolean;
  status_code: number;
  code: string;
  record_id: string | null;
  data: Row | null;
}

export interface Item {
  operation: BatchOperation | null;
  id?: unknown;
}

/** What the store's method gives for that operation. */
export type ItemOutcome = Outcome<Written & { id?: RecordId; record?: unknown }>;

export function isTransactional({ options }: OperationBody<unknown>): boolean {
  return options?.rollback_on_failure !== false;
}

export function batchInfo(
  body: OperationBody<{ data: readonly unknown[] }>,
  start: number,
  succeeded: number,
): OperationInfo {
  return {
    total_items: body.data.length,
    success_count: succeeded,
    failure_count: body.data.length - succeeded,
    batch_ms: msSince(start),
    transactional: isTransactional(body),
  };
}

export async function runBatch<Each extends Item>(
  ctx: Context,
  body: OperationBody<{ data: readonly Each[] }>,
  work: (item: Each, index: number) => ItemOutcome,
  start: number,
): Promise<Success> {
  const results: BatchItemResult[] = [];
  const errors: EnvelopeError[] = [];
  const echo = echoOf(ctx, policyOf(ctx).redactor);
  let truncated: true | undefined;
  let fatal: number | undefined;

  async function perform(item: Each, index: number): Promise<BatchItemResult> {
    const written = await valueOf(work(item, index));
    const code = CODES[item.operation!](written);
    const reply = { success: true, status_code: statusOf(code), code };
    return resultOf(item, index, reply, written);
  }

  async function settle(item: Each, index: number): Promise<BatchItemResult> {
    try {
      if (isTransactional(body)) return await perform(item, index);
      return await runUnit(() => perform(item, index), { mode: 'savepoint' });
    } catch (thrown) {
      if (isTransactional(body)) {
        fatal = index;
        throw ofItem(thrown, index);
      }
      const { problem, entries } = failureOfItem(ctx, thrown, index, echo);
      errors.push(...entries);
      if (problem.truncated) truncated = true;
      const reply = { success: false, status_code: problem.status, code: problem.code };
      return resultOf(item, index, reply);
    }
  }

  try {
    await runUnit(async () => {
      for (const [index, item] of body.data.entries()) results.push(await settle(item, index));
    });
  } catch (error) {
    stateOf(ctx).failedBatch = { info: batchInfo(body, start, 0), index: fatal };
    throw error;
  }
  const succeeded = results.filter(({ success }) => success).length;
  return {
    code: errors.length === 0 ? 'SUC-BAT-001' : 'SUC-BAT-002',
    info: { ...batchInfo(body, start, succeeded), errors_truncated: truncated },
    data: results,
    error: errors.length === 0 ? null : errors,
  };
}

function resultOf(
  item: Item,
  index: number,
  reply: Pick<BatchItemResult, 'success' | 'status_code' | 'code'>,
  written: { id?: RecordId; record?: unknown } = {},
): BatchItemResult {
  const id = written.id ?? item.id;
  return {
    index,
    operation: item.operation,
    ...reply,
    record_id: typeof id === 'string' || typeof id === 'number' ? String(id) : null,
    data: written.record ?? null,
  };
}
