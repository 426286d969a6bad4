import { descriptionsOf } from '@koa-lantern/shared';
import type { Context } from 'koa';
import { layersOf, type Layer } from '../route.js';

interface Declarations {
  ofApp: readonly string[];
  ofRoutes: { layer: Layer; keys: readonly string[] }[];
}

const byApp = new WeakMap<object, Declarations>();

/**
 * The keys that the schemas of this request's route mark as secret. The routers are asked, since a
 * parser or an authentication may refuse the request before `validate` sees it.
 */
export function declaredKeys(ctx: Context, path: string): readonly string[] {
  const { app } = ctx;
  let known = byApp.get(app);
  if (known === undefined) {
    const ofRoutes = layersOf(app).map((layer) => ({ layer, keys: keysOf(layer.stack) }));
    known = { ofApp: keysOf(app.middleware), ofRoutes: ofRoutes.filter(({ keys }) => keys[0]) };
    byApp.set(app, known);
  }
  let all = known.ofApp;
  for (const { layer, keys } of known.ofRoutes) {
    const takesMethod = !layer.methods?.length || layer.methods.includes(ctx.method);
    if (takesMethod && layer.match(path)) all = [...all, ...keys];
  }
  return all;
}

function keysOf(middlewares: readonly object[] = []): string[] {
  return middlewares.flatMap(descriptionsOf).flatMap(({ secretKeys = [] }) => secretKeys);
}
