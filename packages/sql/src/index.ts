export { openDatabase, type Database, type DatabaseOptions } from './database/open-database.js';
export type { Migrations } from './database/migrate.js';
export type { SqlResult } from './database/engine.js';
export { createSqlIdempotencyStore } from './idempotency/store.js';
export { defineQueryProfile } from './query/profile.js';
export type { QueryProfile } from './query/profile-options.js';
export type { QueryProfileOptions } from './query/profile-options.js';
export { runQuery } from './query/run-query.js';
export { createRecordStore, type RecordStoreOptions } from './store/create-record-store.js';
