import { contextMiddleware } from '@koa-lantern/context/internal';
import { answeringErrors, replyWithError, setErrorFormatter } from '@koa-lantern/errors/internal';
import { CodedError } from '@koa-lantern/result';
import { described, descriptionsOf, type Description } from '@koa-lantern/shared';
import {
  validate,
  type RequestSchemas,
  type Valid,
  type ValidatorOptions,
} from '@koa-lantern/validate';
import type { Context, Middleware } from 'koa';
import type { OperationType } from '../envelope/envelope.js';
import { formatError } from '../envelope/format-error.js';
import { ERROR_REPLY } from '../envelope/schemas.js';
import { stateOf } from '../envelope/state.js';
import { readDeleteBody } from './delete-body.js';
import { checkEncoding } from './encoding.js';

export type Endpoint = <const Schemas extends RequestSchemas>(
  operation: OperationType,
  schemas: Schemas,
  handle: (ctx: Context, valid: Valid<Schemas>) => Promise<void>,
) => Middleware;

/** Gives the maker of middlewares that validate a request, answer it, and describe both. */
export function compileEndpoint(
  descriptions: Record<OperationType, Description>,
  validation: ValidatorOptions = {},
): Endpoint {
  return (operation, schemas, handle) => {
    const options = { ...validation, ...(schemas.body && { contentTypes: ['application/json'] }) };
    const check = validate(schemas, options) as unknown as Middleware;

    async function run(ctx: Context): Promise<void> {
      try {
        if (operation === 'Delete') await readDeleteBody(ctx);
        checkEncoding(ctx);
        await check(ctx, () => handle(ctx, ctx.state.valid as Valid<typeof schemas>));
      } catch (error) {
        // A refusal is an ordinary outcome, and needs no stack in the log.
        if (!(error instanceof CodedError) || error.status >= 500) throw error;
        replyWithError(ctx, error);
      }
    }

    const middleware = contextMiddleware(operation.toLowerCase(), (ctx) => {
      stateOf(ctx).operation = operation;
      setErrorFormatter(ctx, formatError);
      return answeringErrors(ctx, () => run(ctx));
    });
    const own = { errors: ERROR_REPLY, ...descriptions[operation] };
    return described(middleware, { ...descriptionsOf(check)[0], ...own });
  };
}
