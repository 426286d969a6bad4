import { checkOptions, is, optionError } from '@koa-lantern/shared';
import type { Context, Middleware } from 'koa';
import { documentText } from './document/document.js';
import { DOCUMENT_CHECKS, isPath, requireInfo, type OpenApiOptions } from './options.js';
import { originalPath, resource, rootFrom, sendResource, type Resource } from './resource.js';
import { swaggerUi, type Handler } from './ui/swagger-ui.js';

/**
 * Serves an OpenAPI 3.1 document of the app's routes, and Swagger UI for it. The routes are read at
 * the first request for the document.
 *
 * @example
 * app.use(openapi({ title: 'Shop', version: '1.0.0' })); // GET /openapi.json, GET /docs
 */
export function openapi(options: OpenApiOptions): Middleware {
  checkOptions('openapi', options, {
    ...DOCUMENT_CHECKS,
    documentPath: isPath,
    uiPath: is.either(isPath, is.oneOf(false)),
  });
  requireInfo('openapi', options);
  const { documentPath = '/openapi.json', uiPath = '/docs' } = options;
  const handlers =
    uiPath === false ? new Map<string, Handler>() : swaggerUi(uiPath, documentPath, options);
  if (handlers.has(documentPath)) {
    throw optionError(`openapi: "documentPath" is ${documentPath}, which Swagger UI needs.`);
  }

  const documents = new WeakMap<object, { url: string; document: Resource }>();
  handlers.set(documentPath, (ctx) => {
    const app = options.app ?? ctx.app;
    const url = rootFrom(isMountedApart(ctx) ? originalPath(ctx) : ctx.path);
    if (documents.get(app)?.url !== url) {
      const text = documentText({ ...options, app, servers: options.servers ?? [{ url }] });
      documents.set(app, { url, document: resource('.json', text) });
    }
    sendResource(ctx, documents.get(app)!.document);
  });

  /** Whether koa-mount has put this middleware below a prefix, and the routes outside it. */
  function isMountedApart(ctx: Context): boolean {
    const readsOuterApp = (options.app ?? ctx.app) === ctx.app && options.routers === undefined;
    return readsOuterApp && 'mountPath' in ctx && !ctx.app.middleware.includes(middleware);
  }

  const middleware: Middleware = function openapi(ctx, next) {
    const handle =
      ctx.method === 'GET' || ctx.method === 'HEAD' ? handlers.get(ctx.path) : undefined;
    // Koa's middleware gives a promise, and those above may call `then` on it.
    return handle ? Promise.resolve(ctx).then(handle) : next();
  };
  return middleware;
}
