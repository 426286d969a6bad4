import { invalidArgument } from './arguments.js';
import { shareClass } from './shared-class.js';

export interface CodedErrorOptions {
  /** What clients branch on: up to 64 letters, digits and `_.:-`. */
  code: string;
  /** The HTTP status, from 400 to 599. */
  status: number;
  /** Headers for the reply, such as `Retry-After`. Default: none. */
  headers?: Readonly<Record<string, string>>;
  /** What led to this error. It is logged and never sent. */
  cause?: unknown;
}

const CODE = /^[\w.:-]{1,64}$/;

/**
 * An error with a stable code and an HTTP status, to be returned in `fail` or thrown.
 *
 * @example
 * new CodedError('The card was declined.', { code: 'PAY-001', status: 402 });
 */
export class CodedError extends Error {
  readonly code: string;
  readonly status: number;
  /** Whether clients may read the message: only below status 500. */
  readonly expose: boolean;
  declare readonly headers?: Readonly<Record<string, string>>;

  static {
    this.prototype.name = 'CodedError';
    shareClass(this, 'CodedError');
  }

  constructor(message: string, options: CodedErrorOptions) {
    check(message, options);
    const { code, status, headers, cause } = options;
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.status = status;
    this.expose = status < 500;
    if (headers !== undefined) this.headers = { ...headers };
  }
}

function check(message: unknown, options: CodedErrorOptions): void {
  const owner = 'CodedError';
  if (typeof message !== 'string') throw invalidArgument(owner, 'message', 'a string', message);
  if (typeof options !== 'object' || options === null) {
    throw invalidArgument(owner, 'options', 'an object with code and status', options);
  }
  const { code, status, headers = {} } = options;
  if (typeof code !== 'string' || !CODE.test(code)) {
    throw invalidArgument(owner, 'code', '1 to 64 letters, digits and "_.:-"', code);
  }
  if (!Number.isInteger(status) || status < 400 || status > 599) {
    throw invalidArgument(owner, 'status', 'a whole number from 400 to 599', status);
  }
  if (typeof headers !== 'object' || headers === null) {
    throw invalidArgument(owner, 'headers', 'an object', headers);
  }
}
