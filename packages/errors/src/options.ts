import type { PathFilterOptions } from '@koa-lantern/context';
import { createRedactor, type Redactor } from '@koa-lantern/redact';
import { forPrograms } from '@koa-lantern/redact/internal';
import { checkOptions, is } from '@koa-lantern/shared';
import type { Context } from 'koa';
import { FORMATTERS, type ErrorFormatter, type ValidationShape } from './formats.js';

export interface ErrorHandlerOptions extends PathFilterOptions {
  /** Masks all text in the reply's body. Default: `createRedactor()`. */
  redactor?: Redactor;
  /** The shape of a validation failure. Default: `'problem'`. */
  validationShape?: ValidationShape;
  /**
   * Gives the error to answer with in place of one that was thrown or returned, or `undefined` to
   * keep it. The log keeps the original. Default: none.
   */
  mapError?: (error: unknown, ctx: Context) => Error | undefined;
}

/** How the errors of a request are answered. */
export interface Policy {
  readonly redactor: Redactor;
  readonly format: ErrorFormatter;
  readonly mapError: ErrorHandlerOptions['mapError'];
}

export function compilePolicy(options: ErrorHandlerOptions): Policy {
  checkOptions('errorHandler', options, {
    redactor: is.withMethods('a redactor from createRedactor()', 'text', 'value'),
    validationShape: is.oneOf(...Object.keys(FORMATTERS)),
    mapError: is.function,
    excludePaths: is.anything,
    excludeExtensions: is.anything,
  });
  const { redactor = createRedactor(), validationShape = 'problem', mapError } = options;
  return { redactor: forPrograms(redactor), format: FORMATTERS[validationShape], mapError };
}
