import type { ContentTypePattern } from '@koa-lantern/context';
import { contextMiddleware, exchangeOf } from '@koa-lantern/context/internal';
import { replyWithError } from '@koa-lantern/errors/internal';
import { declareKeys } from '@koa-lantern/redact/internal';
import { LANGUAGES } from '@koa-lantern/rules/internal';
import {
  checkOptions,
  compileContentTypes,
  described,
  isContentTypeList,
  optionError,
} from '@koa-lantern/shared';
import type { Context, Middleware } from 'koa';
import type { TSchema } from 'typebox';
import { compileSchema } from './engine/compile.js';
import {
  BODY_TYPES,
  FORM,
  MULTIPART,
  provesEmpty,
  refusalOfBody,
  type BodyTerms,
} from './http/body.js';
import { hasUploads, removeUploads } from './http/files.js';
import { compileSource, type Part } from './http/sources.js';
import { Inspection, type FieldWarning } from './inspection.js';
import { compileSettings, isSchema, type ValidatorOptions } from './options.js';
import type { Subject } from './report/explain.js';
import { secretKeysOf } from './schema/secret-keys.js';
import { warnOfSlips } from './schema/slips.js';
import type { AnySchema, Output } from './standard/contract.js';
import { Surroundings, type ProviderContainer, type ValidationContext } from './surroundings.js';

/** A JSON Schema or a Standard Schema for each part of the request that is to be checked. */
export type RequestSchemas = { [Name in Part]?: TSchema };

/** What `validate` leaves at `ctx.state.valid`. */
export type Valid<Schemas extends RequestSchemas> = {
  -readonly [Name in keyof Schemas]: Output<Schemas[Name]>;
} & { warnings: FieldWarning[] };

export interface ValidateOptions extends ValidatorOptions {
  /** The types that a body may have. Default: JSON, forms and multipart forms. */
  contentTypes?: readonly ContentTypePattern[];
}

const PARTS: readonly Part[] = ['params', 'query', 'headers', 'cookies', 'body', 'files'];

/**
 * Checks a request, and answers 400 with all its errors unless it is valid.
 *
 * @example
 * router.post('/orders', validate({ body: Order }), (ctx) => orders.add(ctx.state.valid.body));
 */
export function validate<const Schemas extends { [Name in Part]?: AnySchema }>(
  schemas: Schemas,
  options: ValidateOptions = {},
): Middleware<{ valid: Valid<Schemas> }> {
  checkOptions<object>(
    'validate',
    schemas,
    Object.fromEntries(PARTS.map((part) => [part, isSchema])),
  );
  const settings = compileSettings('validate', options, { contentTypes: isContentTypeList });
  const parts = PARTS.filter((part) => schemas[part] !== undefined).map((part) => {
    const schema = compileSchema(schemas[part], settings);
    return {
      part,
      schema,
      read: compileSource(part, schema),
      secrets: secretKeysOf([
        schema.possible,
        schema.shape,
        'output' in schema ? schema.output : schema.possible,
      ]),
    };
  });
  if (parts.length === 0) throw optionError('validate: give a schema, as in validate({ body }).');
  const absent = PARTS.filter((part) => part in schemas && schemas[part] === undefined);
  warnOfSlips(
    schemas,
    absent.map(
      (part) => `validate: "${part}" is undefined, so it is not checked. Is its import missing?`,
    ),
  );
  const secretKeys = parts.flatMap(({ part, secrets }) => asSent(part, secrets.named));
  const terms = termsOf(schemas, options);
  const languages = [...new Set([...LANGUAGES, ...Object.keys(settings.translations)])];

  /** Tells whether the request is valid. If not, it has set the reply. */
  function check(ctx: Context): boolean | Promise<boolean> {
    const refusal = terms && refusalOfBody(ctx, terms);
    if (refusal === undefined) return inspect(ctx);
    const refuse = (): false => (replyWithError(ctx, refusal), false);
    return provesEmpty(ctx)?.then((isEmpty) => (isEmpty ? inspect(ctx) : refuse())) ?? refuse();
  }

  function inspect(ctx: Context): boolean | Promise<boolean> {
    const inspection = new Inspection(new Surroundings(settings, () => contextOf(ctx, languages)));
    const subjects = parts.map(({ part, schema, read, secrets }) => {
      const subject = { part, schema, value: read(ctx) };
      declareKeys(exchangeOf(ctx)!.frame, asSent(part, secrets.of(subject.value)));
      inspection.add(subject);
      return subject;
    });
    const settling = inspection.settle();
    if (settling === undefined) return conclude(ctx, inspection, subjects, languages);
    return settling.then(() => conclude(ctx, inspection, subjects, languages));
  }

  const middleware = contextMiddleware('validate', (ctx, next, exchange) => {
    if (!exchange.claim(middleware)) return next();
    declareKeys(exchange.frame, secretKeys);
    let passed = false;
    if (hasUploads(ctx)) exchange.onRequestEnd(() => passed || removeUploads(ctx));
    const proceed = (isValid: boolean): unknown => (passed = isValid) && next();
    const outcome = check(ctx);
    return typeof outcome === 'boolean' ? proceed(outcome) : outcome.then(proceed);
  });
  described(middleware, { request: schemas, validation: options, secretKeys });
  return middleware as unknown as Middleware<{ valid: Valid<Schemas> }>;
}

function asSent(part: Part, keys: readonly string[]): readonly string[] {
  return part === 'headers' ? keys.map((key) => key.toLowerCase()) : keys;
}

function conclude(
  ctx: Context,
  inspection: Inspection,
  subjects: readonly Subject[],
  languages: string[],
): boolean {
  const error = inspection.error();
  if (error !== undefined) {
    replyWithError(ctx, error);
    if (ctx.state.requestContext.culture === undefined) {
      ctx.set('Content-Language', contextOf(ctx, languages).culture!);
      ctx.vary('Accept-Language');
    }
    return false;
  }
  const valid: Partial<Record<Part, unknown>> & { warnings?: FieldWarning[] } = {};
  for (const { part, value } of subjects) valid[part!] = value;
  const earlier = ctx.state.valid as typeof valid | undefined;
  valid.warnings = inspection.warnings();
  if (earlier?.warnings) valid.warnings.unshift(...earlier.warnings);
  ctx.state.valid = earlier === undefined ? valid : { ...earlier, ...valid };
  return true;
}

/** Without `culture()`, the language is the best of those that there are messages for. */
function contextOf(ctx: Context, languages: string[]): ValidationContext {
  return {
    culture: ctx.state.requestContext.culture ?? (ctx.acceptsLanguages(languages) || 'en'),
    // A getter, since `requestScope` makes its scope on first use.
    get container() {
      return ctx.state.container as ProviderContainer | undefined;
    },
  };
}

function termsOf({ body, files }: RequestSchemas, options: ValidateOptions): BodyTerms | undefined {
  if (body === undefined && files === undefined) {
    if (options.contentTypes === undefined) return undefined;
    throw optionError('validate: "contentTypes" has no effect without a schema for the body.');
  }
  const types = options.contentTypes ?? (body === undefined ? [MULTIPART] : BODY_TYPES);
  const usual = files === undefined ? ['application/json'] : [MULTIPART];
  return {
    accepts: compileContentTypes(types),
    expected: (options.contentTypes ?? usual).join(' or '),
    needsParser: compileContentTypes(
      options.contentTypes ?? (files === undefined ? [...usual, FORM] : usual),
    ),
  };
}
