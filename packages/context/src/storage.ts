import { AsyncLocalStorage } from 'node:async_hooks';
import type { LogFields, RequestContext } from './request-context.js';

/** The members of a frame that have nothing to do with HTTP. */
export interface BaseFrame {
  readonly context: RequestContext;
  readonly logFields: LogFields;
  /** What the redactor has learned here. Only it knows the shape. */
  readonly secrets: object;
  slots: Record<symbol, unknown> | undefined;
}

// Two installed copies share one storage. Raise the version when Frame or Exchange loses a member.
const STORAGE = Symbol.for('koa-lantern.context.v1');
const globals = globalThis as { [STORAGE]?: AsyncLocalStorage<BaseFrame | undefined> };

export const storage = (globals[STORAGE] ??= new AsyncLocalStorage());

export function runInFrame<T>(frame: BaseFrame | undefined, work: () => T): T {
  return storage.run(frame, work);
}
