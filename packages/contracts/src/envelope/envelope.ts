import type { Pagination } from '../store.js';

export type OperationType = 'Query' | 'Get' | 'Insert' | 'Update' | 'Upsert' | 'Delete' | 'Batch';

/** What only some operations report. */
export interface OperationInfo {
  record_id?: string;
  query_ms?: number;
  count_ms?: number | null;
  record_count?: number;
  has_next_page?: boolean;
  insert_ms?: number;
  update_ms?: number;
  fields_changed?: string[];
  upsert_ms?: number;
  was_inserted?: boolean;
  delete_ms?: number;
  soft_delete?: boolean;
  total_items?: number;
  success_count?: number;
  failure_count?: number;
  batch_ms?: number;
  transactional?: boolean;
  /** More validation errors exist than are listed. */
  errors_truncated?: true;
}

export interface EnvelopeInfo extends OperationInfo {
  transaction_id: string;
  timestamp: string;
  operation_type: OperationType | null;
  executed_by: string | null;
  module_name: string | null;
  correlation_id: string;
  request_id: string;
  language: string;
  timezone: string | null;
  tenant_id: string | null;
  client_id: string | null;
  client_version: string | null;
  total_ms: number;
}

export interface EnvelopeError {
  /** The failing input, redacted, if the request has `show_error`. */
  data: unknown;
  /** The item of a batch, from 0. */
  index?: number;
  error_details: {
    form_errors: { code: string; message: string; fields: string[]; position?: number }[];
    field_errors: { field: string; items: { code: string; message: string }[] }[];
  };
}

/** The body of every reply. */
export interface Envelope<Data = unknown> {
  success: boolean;
  status_code: number;
  code: string;
  message: string;
  info: EnvelopeInfo;
  data: Data | null;
  pagination: Pagination | null;
  error: EnvelopeError[] | null;
}
