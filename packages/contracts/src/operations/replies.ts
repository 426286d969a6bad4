import type { Description } from '@koa-lantern/shared';
import type { OperationType } from '../envelope/envelope.js';
import {
  COUNT,
  envelopeSchema,
  ERRORS,
  FLAG,
  listOf,
  MS,
  NULL,
  objectOf,
  PAGINATION,
  TEXT,
} from '../envelope/schemas.js';
import { orNull } from '../schema-parts.js';

const NOT_FOUND = { 404: { description: 'There is no such record.' } };
const CONFLICT = { 409: { description: 'A duplicate, or a conflict with the current state.' } };

/** What each operation tells OpenAPI, beside its request. */
export function describeOperations(record: object): Record<OperationType, Description> {
  function success(
    codes: Record<string, string>,
    info: Record<string, object>,
    parts: Record<string, object>,
  ): { description: string; schema: object } {
    const lines = Object.entries(codes).map(([code, meaning]) => `\`${code}\`: ${meaning}.`);
    const code = { ...TEXT, enum: Object.keys(codes) };
    return { description: lines.join(' '), schema: envelopeSchema(true, info, { code, ...parts }) };
  }
  const one = (codes: Record<string, string>, info: object): ReturnType<typeof success> =>
    success(codes, { record_id: TEXT, ...info }, { data: record });

  // A query chooses its columns, so its rows need not be whole records.
  const rows = listOf({ anyOf: [record, { type: 'object' }] });
  const page = success(
    { 'SUC-RTV-001': 'rows were found', 'SUC-RTV-002': 'there are none' },
    { query_ms: MS, count_ms: orNull(MS), record_count: COUNT, has_next_page: FLAG },
    {
      data: { anyOf: [rows, { type: 'object', description: 'Named queries, by name.' }] },
      pagination: { anyOf: [PAGINATION, NULL] },
    },
  );
  const updated = one(
    { 'SUC-UPD-001': 'updated', 'SUC-UPD-002': 'nothing changed' },
    { update_ms: MS, fields_changed: listOf(TEXT) },
  );
  const upserted = one(
    { 'SUC-UPS-001': 'inserted', 'SUC-UPS-002': 'updated' },
    { upsert_ms: MS, was_inserted: FLAG },
  );
  const deleted = success(
    { 'SUC-DEL-001': 'deleted', 'SUC-DEL-002': 'marked as deleted' },
    { record_id: TEXT, delete_ms: MS, soft_delete: FLAG },
    {},
  );
  const item = objectOf({
    ...{ index: COUNT, operation: orNull(TEXT), success: FLAG, status_code: COUNT, code: TEXT },
    ...{ record_id: orNull(TEXT), data: { anyOf: [record, NULL] } },
  });
  const counts = { total_items: COUNT, success_count: COUNT, failure_count: COUNT };
  const batch = success(
    { 'SUC-BAT-001': 'all items succeeded', 'SUC-BAT-002': 'one or more failed' },
    { ...counts, batch_ms: MS, transactional: FLAG },
    { data: listOf(item), error: { anyOf: [NULL, ERRORS] } },
  );
  const refusals = { ...NOT_FOUND, ...CONFLICT };
  return {
    Query: { summary: 'Query records', replies: { 200: page } },
    Get: {
      summary: 'Get a record',
      replies: { 200: one({ 'SUC-RTV-001': 'found' }, { query_ms: MS }), ...NOT_FOUND },
    },
    Insert: {
      summary: 'Insert a record',
      replies: { 201: one({ 'SUC-INS-001': 'inserted' }, { insert_ms: MS }), ...CONFLICT },
    },
    Update: { summary: 'Update a record', replies: { 200: updated, ...refusals } },
    Upsert: { summary: 'Insert or update a record', replies: { 200: upserted, ...refusals } },
    Delete: { summary: 'Delete a record', replies: { 200: deleted, ...refusals } },
    Batch: { summary: 'Write several records', replies: { 200: batch, ...refusals } },
  };
}
