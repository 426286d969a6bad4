import { STATUS_CODES } from 'node:http';
import { isError } from '@koa-lantern/redact/internal';
import { CodedError, ValidationError, type FieldError } from '@koa-lantern/result';
import { is } from '@koa-lantern/shared';
import type { Context } from 'koa';
import { parserFault, type Thrown } from './parser-errors.js';

/** What a client may know of an error, in no format yet and not yet redacted. */
export interface Problem {
  status: number;
  /** The status's standard phrase. */
  title: string;
  code: string;
  /** Never there for a 5xx. */
  detail?: string;
  /** Where malformed JSON goes wrong, in UTF-16 code units from 0. */
  position?: number;
  /** There only for a validation failure. */
  errors?: FieldError[];
  truncated?: boolean;
  /** The headers that the error asks for. */
  headers?: object;
}

const CODES: Record<number, string> = {
  401: 'ERR-AUTH-001',
  403: 'ERR-AUTH-002',
  404: 'ERR-NF-001',
  409: 'ERR-BIZ-003',
  422: 'ERR-BIZ-001',
  500: 'ERR-SRV-001',
  503: 'ERR-SRV-002',
  504: 'ERR-SRV-003',
};

const CODE = /^[\w.:-]{1,64}$/;

/** Any of these may hold anything. */
export function problemOfStatus(status: number): Problem {
  const title = STATUS_CODES[status] ?? (status < 500 ? 'Client Error' : 'Server Error');
  return { status, title, code: CODES[status] ?? `ERR-HTTP-${status}` };
}

export function problemOf(thrown: unknown, ctx: Context): Problem {
  if (!isError(thrown)) return problemOfStatus(500);
  const error = thrown as Thrown;
  const fault = parserFault(error, ctx);
  if (fault !== undefined) return { ...problemOfStatus(fault.status), ...fault };
  if (describesUpstream(error)) return problemOfStatus(500);

  const problem = problemOfStatus([error.status, error.statusCode].find(isErrorStatus) ?? 500);
  const { code, message, headers } = error;
  const exposed = error.expose === true && problem.status < 500;
  // Other errors have codes such as ECONNREFUSED, which tell of the inside.
  const hasPublicCode = exposed || thrown instanceof CodedError;
  if (hasPublicCode && typeof code === 'string' && CODE.test(code)) problem.code = code;
  if (is.object.accepts(headers)) problem.headers = headers as object;
  if (!exposed) return problem;

  if (is.text.accepts(message) && message !== problem.title) problem.detail = message;
  // The code identifies the ValidationError of another installed copy.
  if ((thrown instanceof ValidationError || code === 'VAL-001') && Array.isArray(error.errors)) {
    problem.errors = error.errors.map(publicFields);
    problem.truncated = error.truncated === true;
  }
  return problem;
}

function isErrorStatus(status: unknown): status is number {
  return Number.isInteger(status) && Number(status) >= 400 && Number(status) <= 599;
}

/** The status and headers on an HTTP client's error are another server's: its 401 is our 500. */
function describesUpstream({ expose, response, code }: Thrown): boolean {
  if (typeof expose === 'boolean') return false;
  return is.object.accepts(response) || (typeof code === 'string' && code.startsWith('UND_ERR_'));
}

/** Leaves out what else a validator has attached, such as the rejected value. */
function publicFields(error: FieldError): FieldError {
  const { field = '', pointer = '', code, message, fields } = error;
  return { in: error.in, field, pointer, code, message, fields };
}
