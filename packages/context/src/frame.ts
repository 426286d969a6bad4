import { AsyncLocalStorage } from 'node:async_hooks';
import type { Exchange } from './exchange.js';
import type { LogFields, RequestContext } from './request-context.js';

/** What the AsyncLocalStorage holds: the public context, and what our packages keep beside it. */
export interface Frame {
  readonly context: RequestContext;
  readonly logFields: LogFields;
  /** Absent outside HTTP. */
  readonly exchange: Exchange | undefined;
  slots: Record<symbol, unknown> | undefined;
  /** What logging has made of the context for its last line. */
  logged?: unknown;
}

// Two installed copies share one storage. Raise the version when Frame or Exchange loses a member.
const STORAGE = Symbol.for('koa-lantern.context.v1');
const globals = globalThis as { [STORAGE]?: AsyncLocalStorage<Frame | undefined> };

export const storage = (globals[STORAGE] ??= new AsyncLocalStorage());

export function currentFrame(): Frame | undefined {
  return storage.getStore();
}

export function runInFrame<T>(frame: Frame | undefined, work: () => T): T {
  return storage.run(frame, work);
}
