import { Readable } from 'node:stream';
import { currentContext, requestContext } from '@koa-lantern/context';
import { contracts, idempotency } from '@koa-lantern/contracts';
import { culture } from '@koa-lantern/culture';
import { defaultEnrichers, enrich } from '@koa-lantern/enrich';
import { errorHandler } from '@koa-lantern/errors';
import { createLogger, httpLogger } from '@koa-lantern/logging';
import { openapi } from '@koa-lantern/openapi';
import { tracing } from '@koa-lantern/otel';
import { lantern } from '@koa-lantern/preset';
import { conflict, fail } from '@koa-lantern/result';
import {
  afterCommit,
  currentScope,
  currentUnitOfWork,
  drainTasks,
  requestScope,
  runLater,
  unitOfWork,
} from '@koa-lantern/scope';
import { validate } from '@koa-lantern/validate';
import { bodyParser } from '@koa/bodyparser';
import multer from '@koa/multer';
import Router from '@koa/router';
import { asFunction, asValue, createContainer } from 'awilix';
import Koa from 'koa';
import compress from 'koa-compress';
import { listen, sleep } from '../support/http.js';

export const SECRET = 'hunter2ZQ';

const ENRICHERS = [
  {
    name: 'tenant',
    critical: true,
    when: (ctx) => ctx.get('X-Shop') !== '',
    async enrich(ctx) {
      if (ctx.get('X-Shop') === 'unknown') ctx.throw(404, 'There is no such shop.');
      if (ctx.get('X-Shop') === 'down') throw new Error(`No answer with password=${SECRET}`);
      return { tenantId: ctx.get('X-Shop') };
    },
  },
  {
    name: 'plan',
    critical: true,
    when: (ctx) => ctx.get('X-Plan') !== '',
    enrich: (ctx) => ({ plan: ctx.state.container.resolve('plan') }),
  },
];

function factoriesOf({ logger, container, telemetry }) {
  const logging = { requestBody: true, responseBody: true };
  const languages = { supported: ['en', 'id'] };
  const quantity = { type: 'integer', minimum: 1 };
  const properties = { quantity, unit: { type: 'string', default: 'piece' } };
  const preset = { logging, culture: languages, extraEnrichers: ENRICHERS };
  return {
    ...{ requestContext, errorHandler, unitOfWork, contracts, idempotency, bodyParser },
    enrich: () => enrich({ enrichers: [...defaultEnrichers(), ...ENRICHERS] }),
    httpLogger: () => httpLogger({ logger, ...logging }),
    requestScope: () => requestScope(container),
    culture: () => culture(languages),
    validate: () => validate({ body: { type: 'object', properties } }),
    tracing: () => tracing({ telemetry }),
    openapi: () => openapi({ title: 'Shop', version: '1.0.0', uiPath: false }),
    lantern: () => lantern({ ...preset, logger, container, telemetry }),
    multer: () => multer().none(),
    compress: () => compress({ threshold: 0 }),
  };
}

/** Uses all that the middlewares above it offer, and notes in the visit what becomes of that. */
async function work(ctx, visit, logger) {
  const note = (event) => visit.events.push({ event, requestId: currentContext()?.requestId });
  await sleep(0);
  visit.seen = { context: { ...currentContext() }, valid: ctx.state.valid?.body };
  visit.seen.culture = currentContext()?.culture;
  note('handler');
  logger.info({ visit: visit.name, password: SECRET }, 'working');
  if (currentScope()) {
    ctx.state.container.resolve('service').onDispose = () => note('dispose');
    runLater(() => note('task'));
  }
  if (currentUnitOfWork()) {
    async function commit() {
      if (ctx.path.startsWith('/uncommitted/')) throw new Error('The commit failed.');
      note(ctx.headerSent ? 'late commit' : 'commit');
    }
    const begin = async () => ({ commit, rollback: async () => note('rollback') });
    await currentUnitOfWork().enlist({ begin });
    afterCommit(() => note('afterCommit'));
  }
  return note;
}

function succeed(ctx) {
  ctx.body = { quantity: Number(ctx.request.body?.quantity ?? 0), token: SECRET };
  ctx.status = 201;
}

const HANDLERS = {
  ok: succeed,
  uncommitted: succeed,
  thrown() {
    throw new Error(`The bank refused password=${SECRET}`);
  },
  refused: (ctx) => ctx.throw(409, 'It is sold out.'),
  failed(ctx) {
    ctx.body = fail(conflict('It is sold out.'));
  },
  stream(ctx, note) {
    async function* rows() {
      yield 'one,';
      await sleep(1);
      note('stream');
      yield 'two';
    }
    ctx.type = 'text';
    ctx.body = Readable.from(rows(), { objectMode: false });
  },
  async left(ctx, _note, visit) {
    visit.leave();
    await visit.closed;
    succeed(ctx);
  },
  cut(ctx, _note, visit) {
    ctx.type = 'text';
    ctx.body = new Readable({ read: () => visit.leave() });
  },
};

/** Serves the stack. `visits` holds, by the header `X-Visit`, what each request set off. */
export async function startApp({ order, onRoutes, reuses }, telemetry) {
  const lines = [];
  const logger = createLogger({}, { write: (line) => lines.push(JSON.parse(line)) });
  const container = createContainer().register({
    plan: asValue('paid'),
    service: asFunction(() => ({}))
      .scoped()
      .disposer((service) => service.onDispose()),
  });
  const visits = new Map();
  const visitOf = (req) => visits.get(req.headers['x-visit']);

  async function handle(ctx) {
    const handler = HANDLERS[ctx.path.split('/')[1]];
    const visit = visitOf(ctx.req);
    if (handler) await handler(ctx, await work(ctx, visit, logger), visit);
  }

  const router = new Router();
  const factories = {
    ...factoriesOf({ logger, container, telemetry }),
    router: () => router.routes(),
  };
  const made = {};
  const mounted = order.map((name) => (made[name] = (reuses && made[name]) || factories[name]()));
  const below = onRoutes ? mounted.slice(order.indexOf('router') + 1) : [];
  const hasRouter = order.includes('router');
  for (const name of hasRouter ? Object.keys(HANDLERS) : []) {
    router.post(`/${name}/:id`, ...below, handle);
  }

  const app = new Koa();
  app.on('error', (error, ctx) => visitOf(ctx.req).emitted.push(error));
  for (const each of hasRouter ? mounted : [...mounted, handle]) app.use(each);
  const callback = app.callback();
  const { url } = await listen((req, res) => {
    const visit = visitOf(req);
    visit.closed = new Promise((resolve) => res.once('close', resolve));
    visit.ended = Promise.all([visit.closed, callback(req, res)]);
  });

  /** Waits for what follows a request's end: its line, its scope's disposal, and its tasks. */
  async function settle() {
    await Promise.all([...visits.values()].map((visit) => visit.ended));
    await sleep(1);
    await drainTasks(container);
  }
  return { url, visits, lines, settle };
}
