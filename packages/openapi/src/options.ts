import { is, optionError, type Check } from '@koa-lantern/shared';
import { isObject } from '@koa-lantern/validate/internal';

/** A router of @koa/router. */
export interface RouterLike {
  readonly stack: readonly object[];
}

export interface OpenApiDocumentOptions {
  title: string;
  /** The version of your API. */
  version: string;
  /** Markdown. */
  description?: string;
  /** The groups of routes, in the order of the page. Groups that are not listed follow them. */
  tags?: readonly { name: string; description?: string }[];
  /** The Koa app to read. Default for `openapi`: the one that got the request. */
  app?: { readonly middleware: readonly object[] };
  /** Default: those that the app uses. `prefix` is where koa-mount has put one. */
  routers?: readonly (RouterLike | { prefix: string; router: RouterLike })[];
  /** Default for `openapi`: wherever the document was fetched from. */
  servers?: readonly { url: string; description?: string }[];
  /** OpenAPI's security scheme objects, by name. Each is offered on every route. */
  securitySchemes?: Readonly<Record<string, object>>;
}

export interface OpenApiOptions extends OpenApiDocumentOptions {
  /** Default: `/openapi.json`. */
  documentPath?: string;
  /** Where Swagger UI is, or `false` for nowhere. Default: `/docs`. */
  uiPath?: string | false;
}

const SCHEME_TYPES = ['apiKey', 'http', 'mutualTLS', 'oauth2', 'openIdConnect'];

export const isPath = is.check(
  'a path such as "/docs", with no slash at its end',
  (value) => typeof value === 'string' && /^(?:\/|(?:\/(?!\.\.?(?:\/|$))[\w.~-]+)+)$/.test(value),
);

const isRouter = (value: unknown): boolean => isObject(value) && Array.isArray(value.stack);
const isTag = (value: unknown): value is { name: string } =>
  isObject(value) &&
  is.text.accepts(value.name) &&
  (value.description === undefined || is.text.accepts(value.description));

export const DOCUMENT_CHECKS: Record<keyof OpenApiDocumentOptions, Check> = {
  title: is.text,
  version: is.text,
  description: is.text,
  tags: is.check(
    'a list of { name, description? }, with each name once',
    (value) =>
      Array.isArray(value) &&
      value.every(isTag) &&
      new Set(value.map(({ name }) => name)).size === value.length,
  ),
  app: is.check('a Koa app', (value) => isObject(value) && Array.isArray(value.middleware)),
  routers: is.listOf(
    is.check(
      'a router of @koa/router, or { prefix: "/v1", router }',
      (each) =>
        isRouter(each) || (isObject(each) && isPath.accepts(each.prefix) && isRouter(each.router)),
    ),
  ),
  servers: is.listOf(
    is.check('{ url, description? }', (each) => isObject(each) && is.text.accepts(each.url)),
  ),
  securitySchemes: is.check(
    'security schemes by name, such as { bearer: { type: "http", scheme: "bearer" } }',
    (value) =>
      isObject(value) &&
      Object.entries(value).every(
        ([name, each]) =>
          /^[\w.-]+$/.test(name) && isObject(each) && SCHEME_TYPES.includes(each.type as string),
      ),
  ),
};

export function requireInfo(owner: string, { title, version }: OpenApiDocumentOptions): void {
  if (title !== undefined && version !== undefined) return;
  throw optionError(`${owner}: give "title" and "version", as in { title: 'Shop', version: '1' }.`);
}
