import { STATUS_CODES } from 'node:http';
import { exchangeOf, is } from '@koa-lantern/context/internal';
import type { Problem } from '@koa-lantern/errors/internal';
import type { Redactor } from '@koa-lantern/redact';
import { TRUNCATED } from '@koa-lantern/redact/internal';
import { CodedError, ValidationError, type FieldError } from '@koa-lantern/result';
import type { Context } from 'koa';
import { policyOf } from '../error-policy.js';

const MAX_TEXT = 2048;
const CODE = /^[\w.:-]{1,64}$/;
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

/** The error with its fields moved below `path`, which starts at the body. */
export function below(path: (string | number)[], error: FieldError): FieldError {
  const prefix = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
  const moved = (field: string): string =>
    prefix.slice(1) + (field === '' || field.startsWith('[') ? field : `.${field}`);
  return {
    ...error,
    in: 'body',
    field: moved(error.field),
    pointer: `/${path.join('/')}${error.pointer}`,
    fields: error.fields?.map(moved),
  };
}

/** A store's errors start inside the item's own `data`. */
export function ofItem(error: unknown, index: number): unknown {
  if (!(error instanceof ValidationError)) return error;
  const errors = error.errors.map((each) =>
    each.field === '' || each.pointer.startsWith(`/data/${index}/`)
      ? each
      : below(['data', index, 'data'], each),
  );
  return new ValidationError(errors, { truncated: error.truncated });
}

/** What a client may know of an item's error, redacted. A 5xx is reported, and shows no cause. */
export function problemOfItem(ctx: Context, thrown: unknown): Problem {
  const { mapError, redactor } = policyOf(ctx);
  const error: unknown = mapError?.(thrown, ctx) ?? thrown;
  const { expose, code, message } = Object(error) as Partial<CodedError>;
  const status = statusOfError(error);
  const isExposed = expose === true && status < 500;
  const hasCode = (isExposed || error instanceof CodedError) && typeof code === 'string';
  const problem: Problem = {
    status,
    title: STATUS_CODES[status] ?? 'Error',
    code: hasCode && CODE.test(code) ? code : (CODES[status] ?? `ERR-HTTP-${status}`),
  };
  if (status >= 500) exchangeOf(ctx)!.report(thrown);
  if (!isExposed) return problem;
  const mask = (text: string): string => masked(text, redactor);
  if (message) problem.detail = mask(message);
  if (!(error instanceof ValidationError)) return problem;
  const errors = error.errors.map((each) => ({
    ...each,
    field: mask(each.field),
    message: mask(each.message),
    fields: each.fields?.map(mask),
  }));
  return { ...problem, errors, truncated: error.truncated };
}

/** The status on an HTTP client's error is another server's. */
function statusOfError(error: unknown): number {
  const { status, expose, response } = Object(error) as Record<string, unknown>;
  const isOurs = error instanceof Error && (expose !== undefined || response === undefined);
  return isOurs && is.integer(400, 599).accepts(status) ? Number(status) : 500;
}

function masked(text: string, redactor: Redactor): string {
  if (text.length <= MAX_TEXT) return redactor.text(text);
  const head = text.slice(0, MAX_TEXT).replace(/[\uD800-\uDBFF]$/, '');
  return redactor.text(head, undefined, { truncated: true }) + TRUNCATED;
}
