// To write lines as the logger does, and to observe them. For the other @koa-lantern packages.
export { redactorOf, type AnyLogger, type PinoLogger } from './logger/state.js';
export type { FetchMessage } from './outbound/options.js';
export { linesWritten } from './write/deferred.js';
export { LINE_CHANNEL, type WrittenLine } from './write/line-channel.js';
export { createLineWriter, type LineWriter } from './write/line-writer.js';
