import type { PathFilterOptions } from '@koa-lantern/context';
import { contextMiddleware } from '@koa-lantern/context/internal';
import { answeringErrors, replyWithError, setErrorFormatter } from '@koa-lantern/errors/internal';
import { checkOptions, compileExclusions, described, invalidOption, is } from '@koa-lantern/shared';
import type { Context, Middleware, Next } from 'koa';
import { compileAppliesTo } from './applies-to.js';
import { checkClaims, type Claim, type ClaimCheck } from './claims.js';
import { formatError } from './envelope/format-error.js';
import { ERROR_REPLY, VALIDATION_REPLIES } from './envelope/schemas.js';
import { stateOf, type EnvelopeValidationShape } from './envelope/state.js';
import { SECURITY_SCHEMES, STANDARD_HEADERS } from './standard-headers.js';

export interface ContractsOptions extends PathFilterOptions {
  /** The `module_name` of `info`. Default: none. */
  moduleName?: string;
  /** The shape of a validation failure, for all requests or by request. Default: `'envelope'`. */
  validationShape?:
    EnvelopeValidationShape | ((ctx: Context) => EnvelopeValidationShape | undefined);
  /** Whether the user may act for `X-Tenant-Id`, which then is `tenantId`. Default: not asked. */
  allowTenant?: ClaimCheck;
  /** Whether the user may act in `X-Role-Code`, which then is `roleCode`. Default: not asked. */
  allowRole?: ClaimCheck;
}

const SHAPE = is.oneOf('envelope', 'nedo', 'aspnet');

/**
 * Answers every error of the request with the envelope.
 *
 * @example
 * router.use('/products', contracts({ moduleName: 'products' }), bodyParser());
 */
export function contracts(options: ContractsOptions = {}): Middleware {
  checkOptions('contracts', options, {
    moduleName: is.text,
    validationShape: is.either(SHAPE, is.function),
    allowTenant: is.function,
    allowRole: is.function,
    excludePaths: is.anything,
    excludeExtensions: is.anything,
  });
  const { moduleName, validationShape, allowTenant, allowRole } = options;
  const isExcluded = compileExclusions('contracts', options);
  const appliesTo = compileAppliesTo('contracts', options);
  const claims: Claim[] = [];
  if (allowTenant) claims.push({ header: 'X-Tenant-Id', field: 'tenantId', allows: allowTenant });
  if (allowRole) claims.push({ header: 'X-Role-Code', field: 'roleCode', allows: allowRole });

  async function proceed(ctx: Context, next: Next): Promise<void> {
    const state = stateOf(ctx);
    state.moduleName = moduleName ?? state.moduleName;
    const shape = typeof validationShape === 'function' ? validationShape(ctx) : validationShape;
    if (shape !== undefined && !SHAPE.accepts(shape)) {
      throw invalidOption('contracts', 'validationShape()', SHAPE.expected, shape);
    }
    state.validationShape = shape ?? state.validationShape;
    const refusal = claims.length > 0 ? await checkClaims(ctx, claims) : undefined;
    if (refusal === undefined) await next();
    else replyWithError(ctx, refusal);
  }

  const middleware = contextMiddleware('contracts', (ctx, next, exchange) => {
    if (isExcluded(ctx) || !exchange.claim(middleware)) return next();
    setErrorFormatter(ctx, formatError);
    return answeringErrors(ctx, () => proceed(ctx, next));
  });
  const hasOwnShape = validationShape === 'nedo' || validationShape === 'aspnet';
  return described(middleware, {
    errors: ERROR_REPLY,
    ...(hasOwnShape && { replies: { 400: VALIDATION_REPLIES[validationShape] } }),
    headers: STANDARD_HEADERS,
    securitySchemes: SECURITY_SCHEMES,
    appliesTo: (_method, path) => appliesTo(path),
  });
}
