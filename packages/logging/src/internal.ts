// For the other @koa-lantern packages, which pin this one's exact version. No public contract.
export { linesWritten } from './destination/deferred.js';
export { LINE_CHANNEL, type WrittenLine } from './destination/line-channel.js';
export { kindOf, mayWarn } from './fault-reports.js';
export { routeOf, RouteSecrets } from './http/route-secrets.js';
export { tapUpgrade, type UpgradeTap } from './http/upgrade-tap.js';
export { SINK, type SinkHolder } from './sink.js';
export { isRedactor } from './logger/options.js';
export { createSink, isLogger, type Sink } from './sink.js';
export { STATE, type AnyLogger, type PinoLogger } from './logger/state.js';
export type { FetchMessage } from './outbound/options.js';
