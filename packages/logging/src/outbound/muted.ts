import { AsyncLocalStorage } from 'node:async_hooks';

/** What two installed copies share, so that a call is logged once. */
interface Muting {
  readonly storage: AsyncLocalStorage<{ isOver: boolean }>;
  /** How many `logOutbound` are on. An AsyncLocalStorage that is in use slows every promise down. */
  watchers: number;
}

const MUTING = Symbol.for('koa-lantern.outbound-muting.v1');
const globals = globalThis as { [MUTING]?: Muting };
const muting = (globals[MUTING] ??= { storage: new AsyncLocalStorage(), watchers: 0 });

/** Hides the calls that `work` makes from `logOutbound`, until `span` is over. */
export function muted<T>(work: () => T, span?: { isOver: boolean }): T {
  return muting.watchers > 0 ? muting.storage.run(span ?? { isOver: false }, work) : work();
}

export function isMuted(): boolean {
  return muting.storage.getStore()?.isOver === false;
}

export function countWatcher(change: 1 | -1): void {
  if ((muting.watchers += change) === 0) muting.storage.disable();
}
