// A program written against 0.1.0. It must keep working as it is: add to it, and change nothing.
import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { createContainer } from 'awilix';
import { lantern } from 'koa-lantern';
import { captureContext } from 'koa-lantern/context';
import { contracts, idempotency } from 'koa-lantern/contracts';
import { createJobs } from 'koa-lantern/jobs';
import { createFetch } from 'koa-lantern/logging';
import { businessRule, fail } from 'koa-lantern/result';
import { runLater, unitOfWork } from 'koa-lantern/scope';
import { createSqlIdempotencyStore } from 'koa-lantern/sql';
import { memoryLog } from '../../packages/logging/test/support.js';
import { connect, send, serve, until } from '../support/http.js';

export async function openShop(database) {
  const log = memoryLog();
  const container = createContainer();
  const stack = lantern({
    container,
    destination: log,
    logger: { base: { pid: 1, hostname: 'shop-1' }, headers: ['content-type'] },
    logging: {
      ...{ requestBody: true, responseBody: true, maxBodyBytes: 128 },
      overrides: [{ path: '/stock', slowMs: 0 }],
    },
    enrich: { userInformation: {} },
    extraEnrichers: [{ name: 'tenant', enrich: () => ({ tenantId: 't1' }) }],
    culture: { supported: ['en', 'id'] },
    telemetry: { exporter: 'none', flushOnExit: false },
  });
  const { logger } = stack;
  const fetch = createFetch({ logger, responseBody: true });
  const shop = { log, runs: [], orders: 0, snapshot: undefined };

  await database.migrate('shop', { '001_orders': 'create table orders (sku text)' });
  const handlers = {
    confirm: () => (payload) => void shop.runs.push({ payload, context: captureContext() }),
    refuse: () => () => fail(businessRule('Out of stock.')),
  };
  const jobs = await createJobs({ database, container, logger, handlers, pollIntervalMs: 20 });
  const store = await createSqlIdempotencyStore(database);

  const router = new Router();
  router.post('/orders', contracts(), idempotency({ store }), unitOfWork(), async (ctx) => {
    const { sku } = ctx.request.body;
    await fetch(`${shop.url}/stock/${sku}`);
    await database.executeSql('insert into orders values ($1)', [sku]);
    await jobs.enqueue('confirm', { sku }, { properties: { channel: 'web' } });
    runLater(() => logger.info('counted'), { name: 'count' });
    logger.info({ sku }, 'ordered');
    shop.snapshot = captureContext();
    Object.assign(ctx, { status: 201, body: { order: ++shop.orders } });
  });
  router.get('/stock/:sku', (ctx) => (ctx.body = { count: 3 }));
  router.post('/echo', (ctx) => (ctx.body = ctx.request.body));
  router.get('/fault', () => Promise.reject(new Error('Broken.', { cause: new Error('Why.') })));
  router.get('/wait', (ctx) => until(() => ctx.req.socket.destroyed));

  const signIn = (ctx, next) => ((ctx.state.user = { sub: 'u1' }), next());
  const { url, port, app } = await serve(signIn, stack, bodyParser(), router.routes());
  app.silent = true;
  const close = () => jobs.stop().then(() => stack.telemetry.shutdown());
  return Object.assign(shop, { url, port, jobs, close });
}

const headersOf = (id) => ({
  ...{ 'content-type': 'application/json', 'accept-language': 'id', 'x-timezone': 'Asia/Jakarta' },
  ...{ 'x-request-id': id, 'x-correlation-id': `c-${id}` },
});

export const order = ({ url }, id) =>
  send(`${url}/orders`, {
    body: '{"sku":"A-1","password":"x"}',
    headers: { ...headersOf(id), 'x-idempotency-key': `key-${id}` },
  });

/** Makes one line of each kind. */
export async function visit(shop) {
  const { url, log, jobs } = shop;
  jobs.start();
  await order(shop, 'order');
  await jobs.enqueue('refuse');
  const long = JSON.stringify({ note: 'n'.repeat(200) });
  await send(`${url}/echo?token=x`, { body: long, headers: headersOf('long') });
  const image = { ...headersOf('image'), 'content-type': 'image/png' };
  await send(`${url}/echo`, { body: 'PNG', headers: image });
  await send(`${url}/fault`, { headers: headersOf('fault') });
  const waiting = 'GET /wait HTTP/1.1\r\nHost: shop\r\nX-Request-Id: left\r\n\r\n';
  (await connect(shop.port, waiting)).socket.end();
  await until(() => log.exchanges().length === 7 && log.lines.filter((it) => it.outcome)[1]);
  await jobs.stop();
}
