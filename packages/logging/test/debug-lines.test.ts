import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { addLogFields } from '@koa-lantern/context';
import { httpLogger } from '@koa-lantern/logging';
import { expect } from 'chai';
import pino from 'pino';
import { connect, send, sleep, until } from '../../../test/support/http.js';
import { SECRET, serve } from './support.js';

const ON = { debugLines: 'on-error' };
const withStatus = (ctx) => void (ctx.status = Number(ctx.query.status ?? 500));
const messagesOf = ({ lines }) => lines.map(({ msg }) => msg);

describe("debugLines: 'on-error'", () => {
  it('writes them in order, with their own times, before the line of a failure', async () => {
    const app = await serve(ON, async (ctx) => {
      ctx.log.debug('first');
      await sleep(30);
      early.trace({ n: 2 }, 'second %s', 'line');
      ctx.log.info('at once');
      withStatus(ctx);
    });
    const early = app.logger.child({ part: 'db' }, { serializers: {} });
    await send(app.url);
    const { requestId } = await app.log.exchange();
    expect(messagesOf(app.log)).to.eql(['at once', 'first', 'second line', 'request errored']);
    const [, first, second] = app.log.lines;
    expect(first).to.include({ level: 20, requestId });
    expect(second).to.include({ level: 10, part: 'db', n: 2, requestId });
    expect(second.time - first.time).to.be.at.least(25);
    expect(app.logger.level).to.equal('info');
  });

  it('drops those of a request that goes well, unformatted, and keeps requests apart', async () => {
    let formatted = 0;
    const loggerOptions = { serializers: { id: (id) => (formatted++, id) } };
    const app = await serve({ ...ON, loggerOptions }, async (ctx) => {
      app.logger.debug({ id: ctx.query.status }, 'held');
      await sleep(5);
      withStatus(ctx);
    });
    await Promise.all([200, 404, 204].map((status) => send(`${app.url}/?status=${status}`)));
    await app.log.exchange(2);
    app.logger.debug('outside any request');
    expect([app.log.lines.filter(({ level }) => level < 30).map(({ id }) => id), formatted]).to.eql(
      [['404'], 1],
    );
  });

  it('writes those of a slow request, and those that follow an abort', async () => {
    const app = await serve({ ...ON, slowMs: 10 }, async (ctx) => {
      ctx.log.debug('before');
      if (ctx.path === '/left') await app.log.exchange(1);
      await sleep(20);
      ctx.log.debug('after');
      ctx.status = 200;
    });
    await send(app.url);
    await app.log.exchange();
    const { socket } = await connect(app.port, 'GET /left HTTP/1.1\r\nHost: a\r\n\r\n');
    socket.end();
    await until(() => app.log.lines.length === 6);
    expect(messagesOf(app.log)).to.eql([
      'before',
      'after',
      'request completed',
      'before',
      'request aborted',
      'after',
    ]);
  });

  it('shows values as they were at the call, masked with all that is known at the end', async () => {
    class Money {
      #cents = 1;
      add = () => this.#cents++;
      toJSON() {
        return this.#cents;
      }
    }
    const app = await serve(ON, (ctx) => {
      const state = {
        list: [{ n: 1 }],
        at: new Date(0),
        tags: new Set(['a']),
        money: new Money(),
        err: new RangeError('early'),
        note: `got ${SECRET}`,
      };
      addLogFields({ step: 1 });
      ctx.log.debug(state, 'list %j', state.list);
      ctx.log.debug({
        get broken() {
          throw new Error('no');
        },
      });
      state.list[0].n = 2;
      state.at.setTime(5);
      state.tags.add('b');
      state.money.add();
      state.err.message = 'late';
      addLogFields({ step: 2 });
      ctx.body = { password: SECRET };
      withStatus(ctx);
    });
    await send(app.url);
    await app.log.exchange();
    const [line, broken] = app.log.lines;
    expect(broken.broken).to.equal('[UNREADABLE]');
    expect(line).to.deep.include({
      list: [{ n: 1 }],
      at: '1970-01-01T00:00:00.000Z',
      tags: ['a'],
      money: 1,
      step: 1,
      note: 'got [REDACTED]',
      msg: 'list [{"n":1}]',
    });
    expect(line.err).to.include({ type: 'RangeError', message: 'early' });
    expect(line.err.stack).to.include('debug-lines.test');
  });

  it('gives what a live line gives, for large values, classes, bindings and a mixin', async () => {
    class User {
      #id = 5;
      get id() {
        return this.#id;
      }
      toString = () => `U${this.#id}`;
    }
    class Order extends EventEmitter {
      status = 'new';
      insides = Array.from({ length: 3000 }, (_, n) => ({ n }));
      toJSON() {
        return { status: this.status };
      }
    }
    const storage = new AsyncLocalStorage();
    const loggerOptions = {
      serializers: { user: ({ id }) => ({ id }) },
      mixin: () => ({ own: storage.getStore() }),
    };
    const app = await serve({ ...ON, loggerOptions }, (ctx) => {
      const [log, order, user, headers] = [
        ctx.log.child({ step: 1 }),
        new Order(),
        new User(),
        new Headers({ a: '1' }),
      ];
      const pair = { value: SECRET, rows: order.insides, name: 'password' };
      storage.run('here', () =>
        log.debug({ user, headers, order, orderId: 7 }, 'user %s, %d rows', user, 500),
      );
      log.debug(pair, 'pair');
      order.status = 'paid';
      headers.set('a', '2');
      log.setBindings({ step: 2 });
      withStatus(ctx);
    });
    await send(app.url);
    await app.log.exchange();
    expect(app.log.lines[0]).to.deep.include({
      ...{ user: { id: 5 }, headers: { a: '1' }, order: { status: 'new' }, orderId: 7 },
      ...{ step: 1, own: 'here', msg: 'user U5, 500 rows' },
    });
    expect(app.log.lines[1]).to.include({ value: '[REDACTED]', name: 'password' });
  });

  it('keeps the newest 500 lines or 1 MiB, and says how many it dropped', async () => {
    const app = await serve(ON, (ctx) => {
      const text = 'a '.repeat(Number(ctx.query.size));
      for (let n = 0; n < 600; n++) ctx.log.debug({ n, text });
      withStatus(ctx);
    });
    await send(`${app.url}/?size=0`);
    expect([(await app.log.exchange()).debugLinesDropped, app.log.lines[0].n]).to.eql([100, 100]);
    await send(`${app.url}/?size=50000`);
    expect((await app.log.exchange(1)).debugLinesDropped).to.equal(590);
  });

  it('follows the level as it changes, and can be off for a route', async () => {
    const overrides = [{ path: '/quiet', debugLines: false }];
    const app = await serve(
      { ...ON, overrides },
      (ctx) => (ctx.log.info(ctx.path), withStatus(ctx)),
    );
    app.logger.level = 'warn';
    for (const path of ['/quiet', '/loud']) await send(app.url + path);
    await app.log.exchange(1);
    expect(messagesOf(app.log)).to.eql(['request errored', '/loud', 'request errored']);
  });

  it('is refused with a plain pino logger', () => {
    expect(() => httpLogger({ ...ON, logger: pino({}, { write() {} }) })).to.throw(/createLogger/);
  });
});
