export { errorHandler } from './error-handler.js';
export type { ProblemDetails, ValidationShape } from './formats.js';
export type { ErrorHandlerOptions } from './options.js';
