import { exchangeOf } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import type { FieldError } from '@koa-lantern/result';
import type { Context } from 'koa';
import type { Problem } from './problem.js';

/** The body of an error reply, after RFC 9457. */
export interface ProblemDetails {
  type: string;
  title: string;
  status: number;
  code: string;
  requestId?: string;
  detail?: string;
  /** Where malformed JSON goes wrong, in UTF-16 code units from 0. */
  position?: number;
  errors?: FieldError[];
  /** More errors exist than are listed. */
  truncated?: true;
}

/**
 * `problem` lists the errors in problem details, `aspnet` maps each field to its messages there,
 * and `nedo` is the envelope of Nedo.AspNet.Request.Validation.
 */
export type ValidationShape = 'problem' | 'aspnet' | 'nedo';

export interface FormattedError {
  contentType: string;
  /** Plain JSON data. */
  body: object;
}

/**
 * Every string and key of the body is redacted afterwards, as text. Data that is secret by its key,
 * such as echoed input, must go through `redactor.value` here.
 */
export type ErrorFormatter = (problem: Problem, ctx: Context, redactor: Redactor) => FormattedError;

export function problemDetails(problem: Problem, ctx: Context): FormattedError {
  const { title, status, code, detail, position, errors, truncated } = problem;
  const body: ProblemDetails = {
    type: 'about:blank',
    title,
    status,
    code,
    requestId: exchangeOf(ctx)?.context.requestId,
    ...(errors ? { errors } : { detail, position }),
  };
  if (truncated) body.truncated = true;
  return { contentType: 'application/problem+json', body };
}

function aspnet(problem: Problem, ctx: Context): FormattedError {
  const { contentType, body } = problemDetails(problem, ctx);
  if (problem.errors === undefined) return { contentType, body };
  const messages = new Map<string, string[]>();
  for (const error of problem.errors) {
    for (const field of fieldsOf(error)) {
      if (!messages.has(field)) messages.set(field, []);
      messages.get(field)!.push(error.message);
    }
  }
  return { contentType, body: { ...body, errors: Object.fromEntries(messages) } };
}

function nedo(problem: Problem, ctx: Context): FormattedError {
  if (problem.errors === undefined) return problemDetails(problem, ctx);
  const fieldErrors = problem.errors.flatMap((error) =>
    fieldsOf(error).map((field) => ({ field, code: error.code, message: error.message })),
  );
  const body = {
    success: false,
    code: problem.code,
    message: problem.detail ?? problem.title,
    error: [{ errorDetails: { fieldErrors } }],
    truncated: problem.truncated || undefined,
  };
  return { contentType: 'application/json; charset=utf-8', body };
}

/** A shape with no place for `fields` repeats a cross-field error under each of them. */
function fieldsOf({ field, fields }: FieldError): string[] {
  return fields?.length ? fields : [field];
}

export const FORMATTERS: Record<ValidationShape, ErrorFormatter> = {
  problem: problemDetails,
  aspnet,
  nedo,
};
