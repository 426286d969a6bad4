import { once } from 'node:events';
import { Readable } from 'node:stream';
import { inspect } from 'node:util';
import { currentContext, requestContext } from '@koa-lantern/context';
import { currentScope, requestScope, requireScope, runInScope } from '@koa-lantern/scope';
import { asFunction, asValue, createContainer } from 'awilix';
import { controller, createController, inject, makeInvoker } from 'awilix-koa';
import { expect } from 'chai';
import pino from 'pino';
import Koa from 'koa';
import mount from 'koa-mount';
import { connect, send, sleep, until } from '../../../test/support/http.js';
import { memoryLogger } from '../../logging/test/support.js';
import { containerWithDb, GET, latch, serve, withId } from './support.js';

describe('requestScope', () => {
  for (const strict of [false, true]) {
    it(`gives each request its own services and context (strict: ${strict})`, async () => {
      const { container, made } = containerWithDb({ strict });
      const { url } = await serve(requestScope(container), async (ctx) => {
        const db = ctx.state.container.resolve('db');
        await sleep(made.length % 5);
        const { cradle } = requireScope();
        ctx.body = [db.requestId, cradle.db === db, cradle.requestContext === currentContext()];
      });
      const ids = Array.from({ length: 200 }, (_, index) => `r${index}`);
      const replies = await Promise.all(ids.map((id) => send(url, withId(id))));
      expect(replies.map((reply) => reply.json())).to.eql(ids.map((id) => [id, true, true]));
      await until(() => made.every((db) => db.disposed > 0));
      expect(made.map((db) => db.disposed)).to.eql(Array(200).fill(1));
      expect(currentScope()).to.equal(undefined);
    });
  }

  it('asks awilix for a scope only when a request registers something', async () => {
    const container = createContainer();
    let scopes = 0;
    const counted = (parent) => {
      const { createScope } = parent;
      return Object.assign(parent, { createScope: () => (scopes++, counted(createScope())) });
    };
    const { url } = await serve(requestScope(counted(container)), (ctx) => {
      if (ctx.path === '/register') ctx.state.container.register({ a: asValue(1) });
      ctx.body = ctx.path === '/' ? { ...ctx.state } : [ctx.state.container === currentScope()];
      if (ctx.path !== '/') ctx.state.container.resolve('requestContext');
    });
    scopes = 0;
    await send(url);
    expect(scopes).to.equal(0);
    expect((await send(`${url}/use`)).json()).to.eql([true]);
    expect(scopes).to.equal(0);
    await send(`${url}/register`);
    expect(scopes).to.equal(1);
  });

  it('keeps ctx.state safe to stringify, spread and print', async () => {
    const { container, made } = containerWithDb();
    const { url } = await serve(requestScope(container), (ctx) => {
      ctx.state.container.register({ a: asValue(1) });
      ctx.body = [
        ctx.state,
        Reflect.ownKeys({ ...ctx.state }),
        /awilix|lease/i.test(inspect(ctx.state)),
      ];
    });
    expect((await send(url, withId('r'))).json()).to.eql([
      { requestContext: { requestId: 'r', correlationId: 'r' } },
      ['requestContext', 'container'],
      false,
    ]);
    expect(made).to.eql([]);
  });

  it('keeps the scope in a copy of ctx.state, and disposes it', async () => {
    const { container, made } = containerWithDb();
    const { url } = await serve(requestScope(container), (ctx) => {
      ctx.state = { ...ctx.state, user: 'ada' };
      ctx.body = [ctx.state.container.cradle.db === requireScope().cradle.db, ctx.state];
    });
    expect((await send(url, withId('r'))).json()).to.eql([
      true,
      { requestContext: { requestId: 'r', correlationId: 'r' }, user: 'ada' },
    ]);
    await until(() => made[0].disposed === 1);
  });

  it('keeps the scope and its services out of a line that logs ctx.state', async () => {
    const { log, logger } = memoryLogger();
    const { url } = await serve(requestScope(containerWithDb().container), (ctx) => {
      ctx.state.container.resolve('db');
      ctx.state.user = 'ada';
      for (const each of [logger, pino({}, log)]) {
        each.info(ctx.state, 'whole');
        each.info({ state: ctx.state }, 'nested');
      }
      ctx.status = 204;
    });
    await send(url);
    expect(log.lines.map((line) => (line.state ?? line).user)).to.eql(Array(4).fill('ada'));
    expect(log.text()).not.to.match(/container|disposed/);
  });

  it('lets the app assign ctx.state.container, and disposes only its own scope', async () => {
    const { container, made } = containerWithDb();
    const { url } = await serve(requestScope(container), (ctx) => {
      ctx.state.container.resolve('db');
      const child = ctx.state.container.createScope();
      ctx.state.container = child;
      child.resolve('db');
      ctx.body = [ctx.state.container === child, currentScope() === child];
    });
    expect((await send(url)).json()).to.eql([true, true]);
    await until(() => made[0].disposed);
    expect(made.map((db) => db.disposed)).to.eql([1, 0]);
  });

  it('sees what is registered after it was mounted, and leaves the container as it was', async () => {
    const container = createContainer();
    const { url } = await serve(requestScope(container), (ctx) => {
      ctx.state.container.register({ user: asValue('u') });
      ctx.body = [ctx.state.container.cradle.late, Object.keys(ctx.state.container.cradle)];
    });
    container.register({ late: asFunction(() => 1).singleton() });
    expect((await send(url)).json()).to.eql([1, ['late', 'requestContext', 'user']]);
    expect(Reflect.ownKeys(container.registrations)).to.eql(['late']);
  });

  it('makes one scope when it is mounted twice, also in a second app', async () => {
    const { container, made } = containerWithDb();
    const use = (ctx, next) => (ctx.state.container.resolve('db'), next());
    const second = new Koa().use(requestScope(container)).use(use).callback();
    const { url } = await serve(
      requestScope(container),
      use,
      requestScope(container),
      use,
      (ctx) => {
        ctx.respond = false;
        return second(ctx.req, ctx.res);
      },
    );
    expect((await send(url)).status).to.equal(404);
    await until(() => made[0].disposed);
    expect(made.map((db) => db.disposed)).to.eql([1]);
  });

  it('gives a mounted app the scope of its own container, and disposes both', async () => {
    const [outer, inner] = [containerWithDb(), containerWithDb()];
    const use = (ctx, next) => (ctx.state.container.resolve('db'), next());
    const mounted = new Koa().use(requestScope(inner.container)).use(use);
    const { url } = await serve(requestScope(outer.container), use, mount(mounted));
    await send(url);
    await until(() => inner.made[0].disposed);
    expect([...outer.made, ...inner.made].map((db) => db.disposed)).to.eql([1, 1]);
  });

  it('is the ambient scope below a middleware that opened another', async () => {
    const { container } = containerWithDb();
    const wrap = (_ctx, next) => runInScope(container, () => next());
    const { url } = await serve(requestContext(), wrap, requestScope(container), (ctx) => {
      ctx.body = [ctx.state.container === currentScope()];
    });
    expect((await send(url)).json()).to.eql([true]);
  });

  it('refuses what is no container, at creation', () => {
    for (const container of [undefined, null, {}, createContainer]) {
      expect(() => requestScope(container))
        .to.throw(TypeError, 'requestScope: "container" must be an awilix container')
        .with.property('code', 'LANTERN_INVALID_OPTION');
    }
  });
});

describe('requestScope with awilix-koa', () => {
  class Orders {
    constructor({ db }) {
      this.db = db;
    }
    list(ctx) {
      ctx.body = this.db.requestId;
    }
  }
  const HANDLERS = {
    makeInvoker: makeInvoker(Orders)('list'),
    inject: inject(
      ({ db }) =>
        (ctx) =>
          (ctx.body = db.requestId),
    ),
    controllers: controller(createController(Orders).get('/', 'list')),
  };
  for (const [name, handler] of Object.entries(HANDLERS)) {
    it(`serves ${name} from the request’s scope`, async () => {
      const { container, made } = containerWithDb();
      const { url } = await serve(requestScope(container), handler);
      expect((await send(url, withId('a'))).text).to.equal('a');
      expect((await send(url, withId('b'))).text).to.equal('b');
      await until(() => made.every((db) => db.disposed === 1));
    });
  }
});

describe('the end of a request’s scope', () => {
  async function expectDisposedOnce(made) {
    await until(() => made[0]?.disposed);
    await sleep(10);
    expect(made.map((db) => db.disposed)).to.eql([1]);
  }

  it('waits for a body that streams from a scoped service', async () => {
    const { container, made } = containerWithDb();
    const { url } = await serve(requestScope(container), (ctx) => {
      ctx.body = Readable.from(
        (async function* () {
          for (let row = 0; row < 3; row++) {
            await sleep(5);
            yield String(requireScope().cradle.db.disposed);
          }
        })(),
      );
    });
    expect((await send(url)).text).to.equal('000');
    await expectDisposedOnce(made);
  });

  it('waits for a handler that goes on after the client has left', async () => {
    const { container, made } = containerWithDb();
    const [left, finish] = [latch(), latch()];
    const { port } = await serve(requestScope(container), async (ctx) => {
      ctx.state.container.resolve('db');
      left.open(await once(ctx.res, 'close'));
      await finish.opened;
    });
    const { socket } = await connect(port, GET);
    await until(() => made.length > 0);
    socket.destroy();
    await left.opened;
    await sleep(10);
    expect(made[0].disposed).to.equal(0);
    finish.open();
    await expectDisposedOnce(made);
  });

  for (const [place, stack] of [
    ['before', (scope, giveUp) => [requestContext(), giveUp, scope]],
    ['after', (scope, giveUp) => [scope, giveUp, scope]],
  ]) {
    it(`waits for a handler that a timeout ${place} it has given up on`, async () => {
      const { container, made } = containerWithDb();
      const finish = latch();
      const giveUp = (_ctx, next) => Promise.race([next(), sleep(5)]);
      const { url } = await serve(...stack(requestScope(container), giveUp), (ctx) => {
        ctx.state.container.resolve('db');
        return finish.opened;
      });
      await send(url);
      await sleep(10);
      expect(made[0].disposed).to.equal(0);
      finish.open();
      await expectDisposedOnce(made);
    });
  }

  it('comes after the error listener of a handler that throws', async () => {
    const { container, made } = containerWithDb();
    const { app, url } = await serve(requestScope(container), (ctx) => ctx.throw(500));
    let disposedThen;
    app.on('error', () => (disposedThen = requireScope().cradle.db.disposed));
    await send(url);
    await expectDisposedOnce(made);
    expect(disposedThen).to.equal(0);
  });

  it('comes once when the app disposes the scope too', async () => {
    const { container, made } = containerWithDb();
    const { url, errors } = await serve(requestScope(container), (ctx) => {
      ctx.state.container.resolve('db');
      ctx.res.on('close', () => ctx.state.container.dispose());
    });
    await send(url);
    await expectDisposedOnce(made);
    expect(errors).to.eql([]);
  });
});
