import type { Context } from 'koa';
import type { OpenApiOptions } from '../options.js';
import { originalPath, resource, rootFrom, sendResource } from '../resource.js';
import { findAssets } from './assets.js';
import { pageOf, policyOf } from './page.js';

export type Handler = (ctx: Context) => void | Promise<void>;

/** The handlers of the page and its files, by path. */
export function swaggerUi(
  uiPath: string,
  documentPath: string,
  options: OpenApiOptions,
): Map<string, Handler> {
  const folder = uiPath.replace(/\/?$/, '/');
  const policy = policyOf(options);
  const headers = { 'Content-Security-Policy': policy, 'Referrer-Policy': 'no-referrer' };

  function sendPage(ctx: Context): void {
    const lastSegment = originalPath(ctx).split('/').at(-1);
    if (ctx.path === '/' && lastSegment) {
      // koa-mount gives "/" for "/api", where relative links would leave the mount.
      ctx.redirect(`./${lastSegment}/`);
      return;
    }
    const root = rootFrom(ctx.path);
    const links = { assets: root + folder.slice(1), document: root + documentPath.slice(1) };
    ctx.set(headers);
    sendResource(ctx, resource('.html', pageOf(options.title, links)));
  }

  const handlers = new Map<string, Handler>().set(uiPath, sendPage).set(folder, sendPage);
  for (const [name, load] of findAssets()) {
    handlers.set(folder + name, async (ctx) => {
      sendResource(ctx, await load());
      ctx.set(headers);
    });
  }
  return handlers;
}
