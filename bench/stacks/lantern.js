import http from 'node:http';
import { enrich } from 'koa-lantern/enrich';
import { createLogger, httpLogger } from 'koa-lantern/logging';
import { requestScope } from 'koa-lantern/scope';
import { createServices, koaApp } from './shared.js';

export const middlewares = (destination) => [
  enrich(),
  httpLogger({ logger: createLogger({}, destination), requestBody: true, responseBody: true }),
  requestScope(createServices()),
];

/** It has its own default destination, unless a variant asks for that of the other stacks. */
export function createServer(destination, variant) {
  const app = koaApp(middlewares(variant ? destination : undefined), (ctx) => {
    ctx.log.info({ step: 'lookup' }, 'handling');
    return ctx.state.container.resolve('catalogue');
  });
  return http.createServer(app.callback());
}
