import type { Context } from 'koa';

/** One route of @koa/router. */
export interface Layer {
  path: unknown;
  methods?: string[];
  stack?: object[];
  match(path: string): boolean;
  captures(path: string): unknown[];
}

/** The routes of the routers that are mounted on the app itself. */
export function layersOf(app: Context['app']): Layer[] {
  return app.middleware.flatMap(
    (each) => (each as { router?: { stack?: Layer[] } }).router?.stack ?? [],
  );
}

/** What @koa/router leaves on `ctx`. */
export interface Routed {
  _matchedRoute?: unknown;
  params?: Record<string, unknown>;
  matched?: Layer[];
  captures?: unknown[];
  /** From koa-mount. */
  mountPath?: unknown;
}

/** The path as it was sent, whatever a mount or a rewrite has made of it. */
export function pathOf({ originalUrl }: Context): string {
  const end = originalUrl.indexOf('?');
  return end === -1 ? originalUrl : originalUrl.slice(0, end);
}

/** The route as @koa/router matched it, such as `/orders/:id`, with the prefix of koa-mount. */
export function routeOf(ctx: Context): string | undefined {
  const route = routersRoute(ctx);
  const { mountPath } = ctx as Routed;
  if (route === undefined || typeof mountPath !== 'string') return route;
  if (!isBelow(ctx, mountPath)) return route;
  return route === '/' ? mountPath : mountPath + route;
}

/** koa-mount leaves its prefix on `ctx` also when it passes the request on to a router outside. */
function isBelow(ctx: Context, mountPath: string): boolean {
  const { _matchedRoute, matched, captures } = ctx as Routed;
  const layer = matched?.findLast(({ path }) => path === _matchedRoute);
  const path = pathOf(ctx);
  const at = path.indexOf(mountPath);
  if (typeof layer?.path !== 'string' || at === -1) return false;
  const rest = path.slice(at + mountPath.length) || '/';
  return layer.match(rest) && String(layer.captures(rest)) === String(captures);
}

/** Without the prefix of koa-mount. */
export function routersRoute(ctx: Context): string | undefined {
  const route = (ctx as Routed)._matchedRoute;
  return route === undefined ? undefined : String(route);
}
