// The context's insides, for the other @koa-lantern packages. No public contract.
export type { Exchange } from './exchange.js';
export { currentFrame, type Frame } from './frame.js';
export { wellFormedId } from './ids.js';
export { contextMiddleware, exchangeOf } from './middleware.js';
export { createSlot, SCOPE_SLOT, traceSlot, type Slot } from './slot.js';
export { runInFrame } from './storage.js';
export { AROUND, traceOn, traces, type Surroundable, type TraceIds } from './trace-hooks.js';
