export { currentScope, requireScope } from './ambient.js';
export { configureScopes, drainTasks, type DrainOptions } from './configure.js';
export type { Scope, ScopeCradle } from './cradle.js';
export type { ScopeOptions } from './host.js';
export type { ScopeFault } from './report.js';
export { requestScope } from './request-scope.js';
export { runInScope } from './run-in-scope.js';
export { runLater, type Task, type TaskOptions } from './run-later.js';
export type { DrainResult } from './task-queue.js';
export { afterCommit, currentUnitOfWork } from './unit-of-work/ambient.js';
export type {
  IsolationLevel,
  Transaction,
  TransactionalResource,
  TransactionOptions,
  UnitOfWork,
  UnitOfWorkOptions,
} from './unit-of-work/contract.js';
export { unitOfWork } from './unit-of-work/middleware.js';
export { runInUnitOfWork } from './unit-of-work/run.js';
