export { CodedError, type CodedErrorOptions } from './coded-error.js';
export { ensure, ensureAsync, type ErrorSource } from './ensure.js';
export {
  businessRule,
  conflict,
  duplicate,
  notAllowed,
  notAuthenticated,
  notFound,
  recordNotFound,
  serverError,
  timedOut,
  tokenExpired,
  unavailable,
  type ErrorKind,
} from './kinds.js';
export {
  andThen,
  fail,
  isResult,
  map,
  match,
  ok,
  type Fail,
  type Ok,
  type Result,
} from './result.js';
export { ValidationError, type FieldError } from './validation-error.js';
