// koa-lantern with one of the log's opt-in parts, or with `off`, doing the same work.
import http from 'node:http';
import { enrich } from 'koa-lantern/enrich';
import { createLogger, httpLogger, logOutbound } from 'koa-lantern/logging';
import { koaApp } from './shared.js';

const OF_HTTP_LOGGER = {
  debugLines: { debugLines: 'on-error' },
  longBodies: { longBodies: 'outline' },
  operations: { operations: true },
};

export function createServer(destination, variant) {
  const logger = createLogger({ format: variant === 'format' ? 'ecs' : undefined }, destination);
  const bodies = { requestBody: true, responseBody: true };
  if (variant === 'outbound') logOutbound({ logger, ...bodies });

  // For the calls, the same process answers, before Koa.
  async function work(ctx, next) {
    for (let step = 0; step < 5; step++) ctx.log.debug({ step, cart: { items: 3 } }, 'working');
    const upstream = `http://127.0.0.1:${server.address().port}/upstream`;
    if (ctx.query.call === 'fetch') await (await fetch(upstream)).text();
    if (ctx.query.call === 'http')
      await new Promise((done) => http.get(upstream, (reply) => reply.resume().on('end', done)));
    await next();
  }
  const logging = httpLogger({ logger, ...bodies, ...OF_HTTP_LOGGER[variant] });
  const handle = koaApp([enrich(), logging, work], () => ({ find: (id) => ({ id }) })).callback();
  const server = http.createServer((req, res) =>
    req.url === '/upstream'
      ? res.setHeader('content-type', 'application/json').end('{"stock":4}')
      : handle(req, res),
  );
  return server;
}
