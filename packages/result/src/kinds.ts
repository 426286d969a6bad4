import { invalidArgument } from './arguments.js';
import { CodedError, type CodedErrorOptions } from './coded-error.js';

/** Makes an error of one kind. The options replace the kind's own code or status. */
export type ErrorKind = (message?: string, options?: Partial<CodedErrorOptions>) => CodedError;

const kinds = new WeakSet<object>();

export function isKind(source: object): source is ErrorKind {
  return kinds.has(source);
}

function kind(code: string, status: number, standard: string): ErrorKind {
  const create: ErrorKind = (message = standard, options = {}) => {
    if (typeof options !== 'object' || options === null) {
      throw invalidArgument('CodedError', 'options', 'an object such as { code }', options);
    }
    const error = new CodedError(message, {
      ...options,
      code: options.code ?? code,
      status: options.status ?? status,
    });
    Error.captureStackTrace(error, create);
    return error;
  };
  kinds.add(create);
  return create;
}

/** 422 `ERR-BIZ-001`: the request is well formed, and a rule of the business forbids it. */
export const businessRule = kind('ERR-BIZ-001', 422, 'The request breaks a business rule.');
/** 409 `ERR-BIZ-002`: something that must be unique exists already. */
export const duplicate = kind('ERR-BIZ-002', 409, 'The record exists already.');
/** 409 `ERR-BIZ-003`: the present state does not admit the request. */
export const conflict = kind('ERR-BIZ-003', 409, 'The request conflicts with the current state.');
/** 404 `ERR-NF-001`: no such resource. */
export const notFound = kind('ERR-NF-001', 404, 'The resource was not found.');
/** 404 `ERR-NF-002`: no record has that id. */
export const recordNotFound = kind('ERR-NF-002', 404, 'The record was not found.');
/** 401 `ERR-AUTH-001`: the caller is unknown. */
export const notAuthenticated = kind('ERR-AUTH-001', 401, 'Authentication is required.');
/** 403 `ERR-AUTH-002`: the caller is known, and may not do this. */
export const notAllowed = kind('ERR-AUTH-002', 403, 'The request is not allowed.');
/** 401 `ERR-AUTH-003`: the caller's token has expired. */
export const tokenExpired = kind('ERR-AUTH-003', 401, 'The token has expired.');
/** 500 `ERR-SRV-001`. The message is for the log. */
export const serverError = kind('ERR-SRV-001', 500, 'The server failed.');
/** 503 `ERR-SRV-002`. The message is for the log. */
export const unavailable = kind('ERR-SRV-002', 503, 'The service is unavailable.');
/** 504 `ERR-SRV-003`. The message is for the log. */
export const timedOut = kind('ERR-SRV-003', 504, 'The operation timed out.');
