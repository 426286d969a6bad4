import { exchangeOf } from '@koa-lantern/context/internal';
import type { FormattedError, Problem } from '@koa-lantern/errors/internal';
import type { Redactor } from '@koa-lantern/redact';
import type { Context } from 'koa';
import { announceLanguage, errorMessageOf } from '../messages.js';
import type { Envelope } from './envelope.js';
import { echoOf, entriesOf, groupBy } from './error-entries.js';
import { infoOf } from './info.js';
import { place } from './paths.js';
import { stateOf } from './state.js';

const JSON_TYPE = 'application/json; charset=utf-8';

export function formatError(problem: Problem, ctx: Context, redactor: Redactor): FormattedError {
  const { validationShape, failedBatch } = stateOf(ctx);
  announceLanguage(ctx);
  if (problem.errors && validationShape === 'nedo') return nedo(problem, ctx);
  if (problem.errors && validationShape === 'aspnet') return aspnet(problem, ctx);
  const body: Envelope = {
    success: false,
    status_code: problem.status,
    code: problem.code,
    message: errorMessageOf(ctx, problem),
    info: infoOf(ctx, { ...failedBatch?.info, errors_truncated: problem.truncated || undefined }),
    data: null,
    pagination: null,
    error: entriesOf(ctx, problem, echoOf(ctx, redactor), failedBatch?.index),
  };
  return { contentType: JSON_TYPE, body };
}

function nedo(problem: Problem, ctx: Context): FormattedError {
  const body = {
    success: false,
    code: problem.code,
    message: errorMessageOf(ctx, problem),
    error: [{ errorDetails: { fieldErrors: flatErrors(problem, ctx) } }],
    truncated: problem.truncated || undefined,
  };
  return { contentType: JSON_TYPE, body };
}

function aspnet(problem: Problem, ctx: Context): FormattedError {
  const { title, status, code, truncated } = problem;
  const messages = groupBy(flatErrors(problem, ctx), ({ field }) => field).map(
    ([field, group]) => [field, group.map(({ message }) => message)] as const,
  );
  const body = {
    ...{ type: 'about:blank', title, status, code },
    requestId: exchangeOf(ctx)?.context.requestId,
    errors: Object.fromEntries(messages),
    truncated: truncated || undefined,
  };
  return { contentType: 'application/problem+json', body };
}

/** These shapes have no form errors, so a cross-field error stands under each of its fields. */
function flatErrors(
  { errors = [] }: Problem,
  ctx: Context,
): { field: string; code: string; message: string }[] {
  return errors.flatMap((error) => {
    const { fields, code, message } = place(ctx, error);
    return (fields.length > 0 ? fields : ['']).map((field) => ({ field, code, message }));
  });
}
