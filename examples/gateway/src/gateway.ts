import Router from '@koa/router';
import type { AwilixContainer } from 'awilix';
import { inject, makeInvoker } from 'awilix-koa';
import Koa, { type Context } from 'koa';
import { lantern, type LanternOptions } from 'koa-lantern';
import type { RequestContext } from 'koa-lantern/context';
import { openapi } from 'koa-lantern/openapi';
import { addAccountRoutes } from './accounts.js';
import { addAvatarRoute } from './avatar.js';
import { addBookingRoute } from './bookings.js';
import { echo } from './echo.js';
import { addOrderRoutes } from './orders.js';
import { addProductRoutes, productContracts } from './products.js';
import { proxy } from './proxy.js';
import type { Services } from './services.js';
import type { Settings } from './settings.js';
import { StockApi } from './stock-api.js';

function info({ requestContext }: { requestContext: RequestContext }): (ctx: Context) => void {
  return (ctx) => {
    ctx.body = requestContext;
  };
}

export function createGateway(
  container: AwilixContainer<Services>,
  settings: Settings,
  options: LanternOptions,
): Koa {
  const { logger, inventoryUrl, tokens } = container.cradle;

  const router = new Router();
  router.get('/health', (ctx) => {
    ctx.body = { status: 'ok' };
  });
  router.get('/info', inject(info));
  router.post('/echo', echo);
  router.get('/stock/:sku', makeInvoker(StockApi)('show'));
  addAccountRoutes(router, tokens);
  addBookingRoute(router);
  addAvatarRoute(router);
  addOrderRoutes(router, container.cradle);
  addProductRoutes(router, container.cradle);

  const app = new Koa();
  app.use(lantern({ ...options, logger, container }));
  app.use(proxy(settings.upstreamUrl ?? inventoryUrl, settings.upstreamTimeoutMs));
  app.use(openapi({ title: 'koa-lantern gateway', version: '1.0.0' }));
  app.use(tokens.authenticate);
  app.use(productContracts);
  app.use(router.routes());
  app.use(router.allowedMethods());
  return app;
}
