import type { Exchange } from './exchange.js';
import { storage, type BaseFrame } from './storage.js';

/** What the AsyncLocalStorage holds: the public context, and what our packages keep beside it. */
export interface Frame extends BaseFrame {
  /** Absent outside HTTP. */
  readonly exchange?: Exchange;
  /** A request's tasks share it, and so can still learn from the request. */
  readonly secrets: { readonly exchange?: Exchange };
}

export function currentFrame(): Frame | undefined {
  return storage.getStore();
}
