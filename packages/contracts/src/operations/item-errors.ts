import { exchangeOf } from '@koa-lantern/context/internal';
import { policyOf, problemFor, redactReply, type Problem } from '@koa-lantern/errors/internal';
import { ValidationError, type FieldError } from '@koa-lantern/result';
import type { Context } from 'koa';
import type { EnvelopeError } from '../envelope/envelope.js';
import { entriesOf, type Echo } from '../envelope/error-entries.js';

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

/** An item's error, told and redacted as that of a whole request. A 5xx is reported. */
export function failureOfItem(
  ctx: Context,
  thrown: unknown,
  index: number,
  echo: Echo,
): { problem: Problem; entries: EnvelopeError[] } {
  const exchange = exchangeOf(ctx)!;
  const problem = problemFor(ctx, ofItem(thrown, index));
  if (problem.status >= 500) exchange.report(thrown);
  const plain = entriesOf(ctx, problem, echo, index);
  const entries = redactReply(plain, policyOf(ctx).redactor, exchange.context) as EnvelopeError[];
  return { problem, entries };
}
