import { FORMATTERS, type FormattedError, type Problem } from '@koa-lantern/errors/internal';
import type { Redactor } from '@koa-lantern/redact';
import type { Context } from 'koa';
import { announceLanguage, errorMessageOf } from '../messages.js';
import type { Envelope } from './envelope.js';
import { echoOf, entriesOf } from './error-entries.js';
import { infoOf } from './info.js';
import { place } from './paths.js';
import { stateOf } from './state.js';

const JSON_TYPE = 'application/json; charset=utf-8';

export function formatError(problem: Problem, ctx: Context, redactor: Redactor): FormattedError {
  const { validationShape = 'envelope', failedBatch } = stateOf(ctx);
  announceLanguage(ctx);
  if (problem.errors && validationShape !== 'envelope') {
    return FORMATTERS[validationShape](placed(problem, ctx), ctx, redactor);
  }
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

/** With the envelope's words and paths. An error of the whole has the empty path. */
function placed(problem: Problem, ctx: Context): Problem {
  const errors = problem.errors!.map((error) => ({ ...error, ...place(ctx, error), field: '' }));
  return { ...problem, detail: errorMessageOf(ctx, problem), errors };
}
