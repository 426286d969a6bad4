import { AsyncLocalStorage } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';
import http from 'node:http';
import { asValue } from 'awilix';
import { scopePerRequest } from 'awilix-koa';
import pino from 'pino';
import pinoHttp from 'pino-http';
import { createServices, koaApp, maskedJson } from './shared.js';

export function createServer(destination) {
  const storage = new AsyncLocalStorage();
  const logger = pino({ mixin: () => ({ requestId: storage.getStore()?.requestId }) }, destination);
  const logExchange = pinoHttp({
    logger,
    genReqId: (req) => req.headers['x-request-id'] ?? randomUUID(),
    customSuccessObject: (_req, { ctx }, fields) => ({
      ...fields,
      requestBody: ctx.method === 'GET' ? undefined : maskedJson(ctx.request.body),
      responseBody: maskedJson(ctx.body),
    }),
  });

  function openContext(ctx, next) {
    ctx.res.ctx = ctx;
    logExchange(ctx.req, ctx.res);
    ctx.log = ctx.req.log;
    const requestContext = { requestId: ctx.req.id };
    ctx.state.container.register({ requestContext: asValue(requestContext) });
    return storage.run(requestContext, next);
  }

  const app = koaApp([scopePerRequest(createServices()), openContext], (ctx) => {
    ctx.log.info({ step: 'lookup' }, 'handling');
    return ctx.state.container.resolve('catalogue');
  });
  return http.createServer(app.callback());
}
