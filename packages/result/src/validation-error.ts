import { invalidArgument } from './arguments.js';
import { CodedError } from './coded-error.js';
import { shareClass } from './shared-class.js';

/** One thing that is wrong with the input. */
export interface FieldError {
  /** The part of the request. Absent outside HTTP. */
  in?: 'body' | 'query' | 'params' | 'headers' | 'cookies' | 'files';
  /** A path such as `items[2].qty`. Empty for an error of the whole object. */
  field: string;
  /** The same place as a JSON Pointer: `/items/2/qty`. */
  pointer: string;
  code: string;
  message: string;
  /** All fields of a cross-field check. */
  fields?: string[];
}

/** 400 `VAL-001`: the input is invalid, for the reasons in `errors`. */
export class ValidationError extends CodedError {
  readonly errors: FieldError[];
  /** More errors exist than are listed. */
  readonly truncated: boolean;

  static {
    this.prototype.name = 'ValidationError';
    shareClass(this, 'ValidationError');
  }

  constructor(errors: FieldError[], options: { truncated?: boolean } = {}) {
    if (!Array.isArray(errors)) {
      throw invalidArgument('ValidationError', 'errors', 'a list of field errors', errors);
    }
    super('One or more validation errors occurred.', { code: 'VAL-001', status: 400 });
    this.errors = errors;
    this.truncated = options.truncated ?? false;
  }
}
