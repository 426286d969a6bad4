import Router from '@koa/router';
import type { AwilixContainer } from 'awilix';
import { inject, makeInvoker } from 'awilix-koa';
import Koa, { type Context } from 'koa';
import { lantern, type LanternOptions } from 'koa-lantern';
import type { RequestContext } from 'koa-lantern/context';
import { describeRoute, openapi } from 'koa-lantern/openapi';
import { validate } from 'koa-lantern/validate';
import Type from 'typebox';
import { addAccountRoutes } from './accounts.js';
import { addAvatarRoute } from './avatar.js';
import { addBookingRoute } from './bookings.js';
import { DOCS, TAGS } from './docs.js';
import { echo, echoes } from './echo.js';
import { addOrderRoutes } from './orders.js';
import { addProductRoutes, productContracts } from './products.js';
import { proxy } from './proxy.js';
import type { Services } from './services.js';
import type { Settings } from './settings.js';
import { showsStock, StockApi, StockParams } from './stock-api.js';

const showsHealth = describeRoute({
  tags: [TAGS.logging],
  summary: 'Check that the gateway is up',
  description: 'This path is in `excludePaths`, so it leaves no line in the log.',
  replies: {
    200: { description: 'The gateway is up.', schema: Type.Object({ status: Type.Literal('ok') }) },
  },
});

const showsInfo = describeRoute({
  tags: [TAGS.login],
  summary: 'Show what the gateway knows about your request',
  description: 'The token is optional. With it, the reply also has your user and your language.',
  security: [{ Bearer: [] }, {}],
  replies: { 200: { description: 'The request context.', contentType: 'application/json' } },
});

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
  router.post('/echo', echoes, echo);
  router.get(
    '/stock/:sku',
    showsStock,
    validate({ params: StockParams }),
    makeInvoker(StockApi)('show'),
  );
  router.get('/health', showsHealth, (ctx) => {
    ctx.body = { status: 'ok' };
  });
  addAccountRoutes(router, tokens);
  router.get('/info', showsInfo, inject(info));
  addBookingRoute(router);
  addAvatarRoute(router);
  addOrderRoutes(router, container.cradle);
  addProductRoutes(router, container.cradle);

  const app = new Koa();
  app.use(lantern({ ...options, logger, container }));
  app.use(proxy(settings.upstreamUrl ?? inventoryUrl, settings.upstreamTimeoutMs));
  app.use(openapi(DOCS));
  // A route is public unless it says otherwise.
  app.use(describeRoute({ security: [] }));
  app.use(tokens.authenticate);
  app.use(productContracts);
  app.use(router.routes());
  app.use(router.allowedMethods());
  return app;
}
