import { AsyncLocalStorage } from 'node:async_hooks';
import { tracingChannel } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { addLogFields, captureContext, currentContext, requestContext } from '@koa-lantern/context';
import {
  configureScopes,
  currentScope,
  drainTasks,
  requestScope,
  runInScope,
  runLater,
} from '@koa-lantern/scope';
import { asValue, createContainer } from 'awilix';
import { expect } from 'chai';
import { connect, send, sleep, until } from '../../../test/support/http.js';
import { containerWithDb, failureOf, GET, latch, serve, withId } from './support.js';

const DRAINED = { dropped: 0, running: 0 };

describe('runLater', () => {
  it('runs after the response, with its data and with services of its own scope', async () => {
    const { container, made } = containerWithDb();
    const runs = [];
    const record =
      (orderId) =>
      ({ db }) =>
        runs.push([orderId, db === currentScope().cradle.db, made.map((each) => each.disposed)]);
    const body = new PassThrough();
    const { port } = await serve(requestScope(container), (ctx) => {
      ctx.state.container.resolve('db');
      runLater(record(7));
      (ctx.body = body).write('first');
    });
    const client = await connect(port, GET);
    await until(() => client.received.includes('first'));
    await sleep(10);
    expect(runs).to.eql([]);
    body.end();
    expect(await drainTasks(container)).to.eql(DRAINED);
    expect(runs).to.eql([[7, true, [1, 0]]]);
    expect(made[1].disposed).to.equal(1);
  });

  it('runs in a copy of the request’s context and log fields', async () => {
    const container = createContainer();
    const seen = [];
    const { url } = await serve(requestScope(container), (ctx) => {
      currentContext().tenantId = 't';
      addLogFields({ orderId: 7 });
      runLater(({ requestContext }) => {
        requestContext.tenantId = 'changed';
        addLogFields({ orderId: 8 });
        seen.push(currentContext().tenantId);
      });
      runLater(() => seen.push(captureContext()));
      ctx.status = 202;
    });
    await send(url, { headers: { 'x-request-id': 'r', 'x-correlation-id': 'c' } });
    await drainTasks(container);
    expect(seen).to.eql([
      'changed',
      {
        requestId: 'r',
        correlationId: 'c',
        tenantId: 't',
        logFields: { orderId: 7, task: 'anonymous' },
      },
    ]);
  });

  it('gives a task’s lines its name as the log field task, and not the request’s', async () => {
    const container = createContainer();
    const seen = [];
    const note = () => seen.push(captureContext().logFields?.task);
    const { url } = await serve(requestScope(container), (ctx) => {
      runLater(function sendReceipt() {
        note();
        runLater(note, { name: 'archive' });
      });
      note();
      ctx.status = 202;
    });
    await send(url);
    await drainTasks(container);
    expect(seen).to.eql([undefined, 'sendReceipt', 'archive']);
  });

  it('never runs in the AsyncLocalStorage of the request whose task came before', async () => {
    const container = createContainer();
    configureScopes(container, { maxConcurrentTasks: 1 });
    const foreign = new AsyncLocalStorage();
    const first = latch();
    const seen = [];
    const { url } = await serve(requestScope(container), (ctx) => {
      ctx.status = 202;
      foreign.run(ctx.get('x-request-id'), runLater, async () => {
        await first.opened;
        seen.push(foreign.getStore() + currentContext().correlationId);
      });
    });
    for (const id of 'abc') await send(url, withId(id));
    first.open();
    await drainTasks(container);
    foreign.disable();
    expect(seen).to.eql(['aa', 'bb', 'cc']);
  });

  it('follows the container’s CLASSIC injection', async () => {
    const seen = [];
    const container = createContainer({ injectionMode: 'CLASSIC' });
    container.register({ a: asValue(1), b: asValue(2) });
    await runInScope(container, () => runLater((b, a) => seen.push(b, a)));
    await drainTasks(container);
    expect(seen).to.eql([2, 1]);
  });

  it('is refused outside a scope, and for bad arguments', async () => {
    expect(() => runLater(() => {})).to.throw('runLater() was called outside any scope');
    await runInScope(createContainer(), () => {
      expect(() => runLater(Promise.resolve())).to.throw(TypeError, '"task" must be a function');
      expect(() => runLater(class {})).to.throw(TypeError, '"task" must be a function');
      expect(() => runLater(() => {}, { name: 1 })).to.throw(TypeError, '"name" must be');
    });
  });
});

describe('the request’s outcome', () => {
  /** Whether the task ran that a request queued before `handler`. */
  async function runs(handler, { above = [], client = ({ url }) => send(url) } = {}) {
    const container = createContainer();
    let ran = false;
    const queued = latch();
    const server = await serve(...above, requestScope(container), (ctx) => {
      queued.open(runLater(() => (ran = true)));
      return handler(ctx);
    });
    await client(server, queued.opened);
    await queued.opened;
    expect(await drainTasks(container)).to.eql(DRAINED);
    return ran;
  }

  async function leave({ port }, queued) {
    const { socket } = await connect(port, GET);
    await queued;
    await sleep(10);
    socket.resetAndDestroy();
  }

  it('keeps the task after a redirect', async () => {
    expect(await runs((ctx) => ctx.redirect('/next'))).to.equal(true);
  });

  it('drops it after a throw, also one that a middleware above turns into a 200', async () => {
    const above = [(ctx, next) => next().catch(() => (ctx.body = 'fine'))];
    expect(await runs((ctx) => ctx.throw(500))).to.equal(false);
    expect(await runs((ctx) => ctx.throw(500), { above })).to.equal(false);
  });

  it('drops it for a status of 400 or more, whoever sets it', async () => {
    const above = [(ctx, next) => next().then(() => ctx.throw(500))];
    expect(await runs((ctx) => (ctx.status = 400))).to.equal(false);
    expect(await runs((ctx) => (ctx.body = { big: 1n }))).to.equal(false);
    expect(await runs((ctx) => (ctx.body = 'ok'), { above })).to.equal(false);
  });

  it('drops it when the body’s stream breaks', async () => {
    const body = new Readable({ read: () => body.destroy(new Error('disk')) });
    const client = ({ port }) => connect(port, GET);
    expect(await runs((ctx) => (ctx.body = body), { client })).to.equal(false);
  });

  it('keeps it when the client leaves and the handler succeeds', async () => {
    const closed = (ctx) => new Promise((resolve) => ctx.res.once('close', resolve));
    const late = (ctx) => closed(ctx).then(() => (ctx.status = 201));
    const streaming = (ctx) => (ctx.body = new PassThrough()).write('first');
    expect(await runs(late, { client: leave })).to.equal(true);
    expect(await runs(streaming, { client: leave })).to.equal(true);
  });

  it('drops it when the client leaves and the handler throws', async () => {
    const late = async (ctx) => {
      ctx.status = 201;
      await once(ctx.res, 'close');
      throw new Error('late');
    };
    expect(await runs(late, { client: leave })).to.equal(false);
  });

  it('also decides for a task that is queued after the end', async () => {
    const container = createContainer();
    const [queued, ran] = [[], []];
    const { url } = await serve(requestScope(container), (ctx) => {
      ctx.status = Number(ctx.query.status);
      ctx.res.on('close', () =>
        setTimeout(() => queued.push(runLater(() => ran.push(ctx.status)))),
      );
    });
    await send(`${url}/?status=500`);
    await send(`${url}/?status=200`);
    await until(() => queued.length === 2);
    await drainTasks(container);
    expect(ran).to.eql([200]);
  });

  for (const [name, first] of [
    ['with', requestScope],
    ['without', requestContext],
  ]) {
    it(`also decides for a task from runInScope, ${name} requestScope`, async () => {
      const container = createContainer();
      const ran = [];
      const { url } = await serve(first(container), async (ctx) => {
        await runInScope(container, () => runLater(() => ran.push([ctx.status, ctx.res.closed])));
        await sleep(10);
        ctx.status = Number(ctx.query.status);
      });
      await send(`${url}/?status=500`);
      await send(`${url}/?status=200`);
      expect(await drainTasks(container)).to.eql(DRAINED);
      expect(ran).to.eql([[200, true]]);
    });
  }

  it('does not save the tasks of a runInScope or a task that threw', async () => {
    const container = createContainer();
    configureScopes(container, { onError() {} });
    const ran = [];
    const failing = () => {
      runLater(() => ran.push('dropped'));
      throw new Error('no');
    };
    await runInScope(container, async () => {
      await failureOf(() => runInScope(container, failing));
      runLater(failing);
      runLater(() => runLater(() => ran.push('kept')));
    });
    expect(await drainTasks(container)).to.eql(DRAINED);
    expect(ran).to.eql(['kept']);
  });
});

describe('a task’s error', () => {
  async function start(container) {
    const server = await serve(requestScope(container), (ctx) => {
      runLater(function mail() {
        throw new Error('thrown');
      });
      runLater(() => runLater(() => Promise.reject('rejected'), { name: 'nested' }));
      ctx.status = 202;
    });
    await send(server.url, withId('r'));
    await drainTasks(container);
    return server.errors.map(({ error, id }) => `${id} ${error.message}`);
  }

  it('reaches the app, with the request’s ids', async () => {
    expect(await start(createContainer())).to.eql(['r thrown', "r non-error thrown: 'rejected'"]);
  });

  it('goes to onError instead, with the task’s name', async () => {
    const container = createContainer();
    const faults = [];
    configureScopes(container, {
      onError: (_error, fault) => faults.push({ ...fault, id: currentContext().requestId }),
    });
    expect(await start(container)).to.eql([]);
    expect(faults).to.eql([
      { source: 'task', name: 'mail', id: 'r' },
      { source: 'task', name: 'nested', id: 'r' },
    ]);
  });

  it('reaches the app after all when onError fails', async () => {
    const container = createContainer();
    configureScopes(container, { onError: () => Promise.reject(new Error('listener')) });
    expect(await start(container)).to.include.members(['r thrown', 'r listener']);
  });
});

describe('the channel koa-lantern:task', () => {
  it('tells subscribers of each run, in the task’s context', async () => {
    const container = createContainer();
    configureScopes(container, { onError() {} });
    const events = [];
    const note = (event) => (run) => events.push({ event, run, id: currentContext().requestId });
    const subscribers = { start: note('start'), error: note('error'), asyncEnd: note('asyncEnd') };
    tracingChannel('koa-lantern:task').subscribe(subscribers);
    let origin;
    try {
      await runInScope(container, () => {
        origin = currentContext();
        runLater(() => expect.fail('no'), { name: 'mail' });
      });
      await drainTasks(container);
    } finally {
      tracingChannel('koa-lantern:task').unsubscribe(subscribers);
    }
    expect(events.map(({ event }) => event)).to.eql(['start', 'error', 'asyncEnd']);
    expect(events.map(({ id }) => id)).to.eql(Array(3).fill(origin.requestId));
    const { run } = events[0];
    expect(run).to.include({ name: 'mail', origin });
    expect(run.waitedMs).to.be.at.least(0);
    expect(run.error.message).to.equal('no');
  });
});
