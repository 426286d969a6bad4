import type { Catalogue } from '@koa-lantern/rules';
import { checkOptions, described, is, type Description } from '@koa-lantern/shared';
import type { ValidatorOptions } from '@koa-lantern/validate';
import {
  documentFor,
  isFormats,
  isObject,
  isSchema,
  vocabularyOf,
} from '@koa-lantern/validate/internal';
import type { Middleware } from 'koa';

interface Reply {
  /** Default: the name of the status. */
  description?: string;
  /** As `validate` takes it. Default for an error status: that of all errors. */
  schema?: object;
  /** Default: `application/json`. */
  contentType?: string;
  /** The error code in the example of an error with no `schema`. Default: that of the status. */
  code?: string;
}

/** Each member replaces what `validate` says of the body. None of them checks a request. */
interface RouteBody {
  /** Markdown. */
  description?: string;
  /** As `validate` takes it. */
  schema?: object;
  /** Default: those of `validate`, or else `application/json`. */
  contentType?: string;
  /** What "Try it out" starts with. Default: Swagger UI makes one from the schema. */
  example?: unknown;
}

export interface DescribeRouteOptions {
  summary?: string;
  /** Markdown. */
  description?: string;
  /** Default: the first segment of the path that is neither `api` nor a version. */
  tags?: readonly string[];
  /** Default: the route's name, or else one such as `getOrdersById`. */
  operationId?: string;
  /** The request body. Default: that of `validate`, or none. */
  body?: RouteBody;
  /** By status. */
  replies?: Readonly<Record<number, Reply>>;
  /**
   * The caller must meet one of these, as in `[{ bearer: [] }]`, and the page shows a padlock.
   * Default: any scheme or none, with no padlock.
   */
  security?: readonly Readonly<Record<string, readonly string[]>>[];
  deprecated?: boolean;
  /** Leaves the route out of the document. It still answers. */
  hidden?: boolean;
  /** For the schemas of `body` and `replies`, as in `validate`. */
  schemas?: readonly object[];
  /** For the schemas of `body` and `replies`, as in `validate`. */
  rules?: Catalogue;
  /** For the schemas of `body` and `replies`, as in `validate`. */
  formats?: ValidatorOptions['formats'];
}

export interface RouteDescription extends Description {
  notes?: DescribeRouteOptions;
}

const isReplies = is.check(
  'replies by status, such as { 200: { description, schema } }',
  (value) => isObject(value) && Object.keys(value).every((status) => /^[1-5]\d\d$/.test(status)),
);
const isRequirement = is.check(
  'scopes by the name of a scheme, such as { bearer: [] }',
  (value) => isObject(value) && Object.values(value).every(is.listOf(is.text).accepts),
);

/**
 * Tells the document what no schema does, for one route or, with `use`, for all below it. It does
 * nothing to a request.
 *
 * @example
 * router.get('/orders/:id', describeRoute({ replies: { 200: { schema: Order }, 404: {} } }), show);
 */
export function describeRoute(options: DescribeRouteOptions): Middleware {
  checkOptions('describeRoute', options, {
    summary: is.text,
    description: is.text,
    tags: is.listOf(is.text),
    operationId: is.text,
    body: is.object,
    replies: isReplies,
    security: is.listOf(isRequirement),
    deprecated: is.boolean,
    hidden: is.boolean,
    schemas: is.listOf(is.object),
    rules: is.object,
    formats: isFormats,
  });
  const { body = {}, replies = {}, schemas = [], rules, formats } = options;
  const validation = { schemas, rules, formats };
  const checks = { description: is.text, schema: isSchema, contentType: is.text };
  checkOptions('describeRoute, body', body, { ...checks, example: is.anything });
  // So that a bad schema stops the start, and not the first reader of the document.
  if (body.schema) documentFor(body.schema, vocabularyOf(validation), 'input');
  for (const [status, reply] of Object.entries(replies)) {
    checkOptions(`describeRoute, reply ${status}`, reply, { ...checks, code: is.text });
    if (reply.schema) documentFor(reply.schema, vocabularyOf(validation), 'output');
  }
  const description: RouteDescription = { notes: options, validation };
  const middleware: Middleware = function describeRoute(_ctx, next) {
    return next();
  };
  return described(middleware, description);
}
