export type { Query, QueryExpression, QueryFilter, QueryInclude } from './query/index.js';
export type { Pagination, QueryResult, RecordId, RecordStore, SavedRecord } from './store.js';
export { contracts, type ContractsOptions } from './contracts.js';
export type { Envelope, EnvelopeError, EnvelopeInfo } from './envelope/envelope.js';
export { idempotency, type IdempotencyOptions } from './idempotency/idempotency.js';
export {
  createMemoryIdempotencyStore,
  type MemoryIdempotencyStoreOptions,
} from './idempotency/memory-store.js';
export type { IdempotencyClaim, IdempotencyStore } from './idempotency/store.js';
export type { BatchItemResult } from './operations/batch.js';
export { operations, type Operations, type OperationsOptions } from './operations/operations.js';
export { requestSchema, type BatchItem, type OperationBody } from './operations/request-schema.js';
export { respond } from './operations/respond.js';
