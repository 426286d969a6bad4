import { descriptionsOf, lanternError } from '@koa-lantern/shared';
import type { RouteDescription } from '../describe-route.js';
import type { OpenApiDocumentOptions, RouterLike } from '../options.js';
import { samplePath, templatesOf, type PathTemplate } from './path-templates.js';

export interface Route {
  /** In capitals. */
  method: string;
  template: PathTemplate;
  name: string | undefined;
  /** Of all middleware that a request passes, in that order. */
  descriptions: RouteDescription[];
}

/** An entry of a router's `stack`. Nested routers are copied into it, with their prefixes. */
interface Layer {
  path: string | RegExp;
  regexp?: RegExp;
  /** None for `router.use`. */
  methods: string[];
  name?: string;
  stack: object[];
  opts: { pathAsRegExp?: boolean };
}

const USUAL_METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];
const METHODS = [...USUAL_METHODS, 'HEAD', 'OPTIONS', 'TRACE'];

export function findRoutes({ app, routers }: OpenApiDocumentOptions): Route[] {
  const middleware = app?.middleware ?? [];
  const found = routers ?? middleware.flatMap((each) => routerOf(each) ?? []);
  if (routers === undefined && found.length === 0) {
    throw lanternError(
      'LANTERN_NO_ROUTER',
      'openapi: the app uses no router of @koa/router. One inside koa-mount or koa-compose cannot ' +
        'be seen from outside: give the mounted app as "app", or its routers as "routers".',
    );
  }
  return found.flatMap((entry) => {
    const { router, prefix } = 'stack' in entry ? { router: entry, prefix: '/' } : entry;
    const at = middleware.findIndex((each) => routerOf(each) === router);
    const above = at === -1 ? middleware : middleware.slice(0, at);
    return routesOf(router.stack as Layer[], prefix === '/' ? '' : prefix, above);
  });
}

function routerOf(middleware: object): RouterLike | undefined {
  const { router } = middleware as { router?: RouterLike };
  return Array.isArray(router?.stack) ? router : undefined;
}

function routesOf(layers: Layer[], prefix: string, above: readonly object[]): Route[] {
  return layers.flatMap((layer, at) => {
    if (takesAllMethods(layer) && !isEndpoint(layer, layers.slice(at + 1))) return [];
    const shared = layers
      .slice(0, at)
      .filter((each) => each.methods.length === 0 || takesAllMethods(each));
    return templatesOfLayer(layer).flatMap((own) => {
      const passed = [...shared.filter((each) => matches(each, own)), layer];
      const all = [...above, ...passed.flatMap(({ stack }) => stack)].flatMap(descriptionsOf);
      const pattern = prefix + (layer.path as string);
      return methodsOf(layer).map((method) => ({
        method,
        template: { ...own, texts: own.texts.with(0, prefix + own.texts[0]) },
        name: layer.name,
        descriptions: [...new Set(all)].filter((each) => each.appliesTo?.(method, pattern) ?? true),
      }));
    });
  });
}

function templatesOfLayer({ path, methods, opts }: Layer): PathTemplate[] {
  const isExpressible = typeof path === 'string' && !opts.pathAsRegExp;
  return isExpressible && methods.length > 0 ? templatesOf(path) : [];
}

function matches({ regexp }: Layer, template: PathTemplate): boolean {
  // Unlike `test`, `search` leaves a global expression's position alone.
  return regexp !== undefined && samplePath(template).search(regexp) !== -1;
}

function takesAllMethods({ methods }: Layer): boolean {
  return METHODS.every((method) => methods.includes(method));
}

/** `router.all` mostly makes guards, redirects and fallbacks, which are no operations. */
function isEndpoint(layer: Layer, later: Layer[]): boolean {
  const isGuard = later.flatMap(templatesOfLayer).some((each) => matches(layer, each));
  return !isGuard && layer.stack.flatMap(descriptionsOf).length > 0;
}

function methodsOf(layer: Layer): string[] {
  if (takesAllMethods(layer)) return USUAL_METHODS;
  const methods = METHODS.filter((method) => layer.methods.includes(method));
  return methods.includes('GET') ? methods.filter((method) => method !== 'HEAD') : methods;
}
