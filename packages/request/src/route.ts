import type { Context } from 'koa';

interface Layer {
  path: unknown;
  match(path: string): boolean;
  captures(path: string): unknown[];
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
  const path = ctx.originalUrl.split('?', 1)[0]!;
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
