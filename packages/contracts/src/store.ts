import type { Query } from './query/query.js';

export type RecordId = string | number;

/** As on the wire. A cursor page has no number, and no totals unless they were asked for. */
export interface Pagination {
  page: number | null;
  page_size: number;
  total_count: number | null;
  total_pages: number | null;
  has_next_page: boolean;
  next_cursor?: string | null;
}

export interface QueryResult<Data = Record<string, unknown>[]> {
  /** The rows. For named queries, `{ data, pagination }` by name. */
  data: Data;
  /** `null` for named queries. */
  pagination: Pagination | null;
  recordCount: number;
  queryMs: number;
  /** `null` if nothing was counted. */
  countMs: number | null;
}

export interface SavedRecord<Row> {
  id: RecordId;
  record: Row;
}

/**
 * The records behind the operations. A record that is not there, or not the caller's, is
 * `undefined`. A fault in the input is thrown as a `ValidationError` whose fields start inside
 * `data`, as in `filters[2].value`; any other refusal as a coded error, such as `duplicate()`.
 */
export interface RecordStore<Row = Record<string, unknown>, Input = Record<string, unknown>> {
  query(query: Query): Promise<QueryResult<unknown>>;
  get(id: RecordId): Promise<Row | undefined>;
  insert(data: Input): Promise<SavedRecord<Row>>;
  /** `changed` names the fields whose values differ from before. With none, nothing is written. */
  update(
    id: RecordId,
    data: Partial<Input>,
  ): Promise<(SavedRecord<Row> & { changed: string[] }) | undefined>;
  /** `undefined` if the record exists and is not the caller's. */
  upsert(data: Input): Promise<(SavedRecord<Row> & { inserted: boolean }) | undefined>;
  /** Without `soft`, the store chooses: soft, if it can. */
  delete(id: RecordId, options?: { soft?: boolean }): Promise<{ soft: boolean } | undefined>;
}
