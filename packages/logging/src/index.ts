export { DEFAULT_CONTENT_TYPES } from './body/content-types.js';
export type { BodyChoice, BodyOptions } from './body/policy.js';
export { httpLogger } from './http/http-logger.js';
export type { HttpLoggerOptions, RouteLogOptions, RouteOverride } from './http/options.js';
export { createLogger, droppedLines } from './logger/create-logger.js';
export type { LoggedHeaders, LoggerOptions } from './logger/options.js';
export { createFetch } from './outbound/create-fetch.js';
export type { FetchCall, FetchOptions } from './outbound/options.js';
export type { LoggedRequest, LoggedResponse } from './records.js';
