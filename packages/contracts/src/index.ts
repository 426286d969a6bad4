export type { Query, QueryExpression, QueryFilter, QueryInclude } from './query/index.js';
export type { Pagination, QueryResult, RecordId, RecordStore, Saved } from './store.js';
