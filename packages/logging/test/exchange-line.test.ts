import { Readable } from 'node:stream';
import { addLogFields, currentContext } from '@koa-lantern/context';
import { httpLogger } from '@koa-lantern/logging';
import { createRedactor } from '@koa-lantern/redact';
import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { expect } from 'chai';
import Koa from 'koa';
import mount from 'koa-mount';
import pino from 'pino';
import request from 'supertest';
import { connect, listen, send, sleep, until } from '../../../test/support/http.js';
import { givingUpOn, IS_KOA_2 } from '../../../test/support/koa.js';
import {
  BODIES,
  buildApp,
  countOf,
  JSON_HEADERS,
  LOGGER,
  memoryLog,
  reply,
  SECRET,
  serve,
  stderrOf,
} from './support.js';

describe('the exchange line', () => {
  it('has the documented shape', async () => {
    const router = new Router().post('/login', reply({ token: SECRET }));
    const { server, log } = await serve(BODIES, bodyParser(), router.routes());
    const body = `{"user":"ada","password":"${SECRET}"}`;
    await request(server)
      .post(`/login?token=${SECRET}`)
      .set({ ...JSON_HEADERS, Authorization: SECRET, 'X-Request-Id': 'r-1' })
      .send(body)
      .expect(200, { token: SECRET });

    const { time, responseTime, pid, hostname, req, ...line } = await log.exchange();
    expect([time, responseTime, pid, hostname].map((value) => typeof value).join()).to.equal(
      'number,number,number,string',
    );
    expect(req.headers).to.include({ authorization: '[REDACTED]', ...JSON_HEADERS });
    expect({ ...line, req: { ...req, headers: {} } }).to.eql({
      ...{ level: 30, requestId: 'r-1', correlationId: 'r-1', msg: 'request completed' },
      req: {
        ...{ method: 'POST', url: '/login?token=[REDACTED]', route: '/login', headers: {} },
        ...{ body: '{"user":"ada","password":"[REDACTED]"}', bodySize: body.length },
        remoteAddress: '127.0.0.1',
      },
      res: {
        statusCode: 200,
        headers: {
          'content-type': 'application/json; charset=utf-8',
          'content-length': IS_KOA_2 ? '21' : 21,
        },
        ...{ body: '{"token":"[REDACTED]"}', bodySize: 21 },
      },
    });
  });

  it('has no bodies by default', async () => {
    const { url, log } = await serve({}, reply('out'));
    await send(url, { body: 'in', headers: { 'content-type': 'text/plain' } });
    expect(JSON.stringify(await log.exchange())).not.to.match(/"body/);
  });

  it('takes its level from the status, and invents no error', async () => {
    const { url, log } = await serve({}, (ctx) => void (ctx.status = Number(ctx.path.slice(1))));
    for (const status of [200, 302, 404, 503]) await send(`${url}/${status}`);
    await log.exchange(3);
    expect(log.lines.map((line) => line.level)).to.eql([30, 30, 40, 50]);
    expect(log.lines[3]).to.include({ msg: 'request errored' }).and.not.have.property('err');
  });

  it('masks a query’s secret in every copy', async () => {
    const target = `/cb?access_token=${SECRET}&auth[token]=${SECRET}&code=${SECRET}&page=2`;
    const { url, log } = await serve(BODIES, (ctx) => {
      ctx.log.info({ query: ctx.query }, `handling ${ctx.url}`);
      ctx.redirect(target);
    });
    await send(url + target, { headers: { referer: url + target, accept: 'text/plain' } });
    const { req, res } = await log.exchange();
    const masked = target.replaceAll(SECRET, '[REDACTED]');
    expect([req.url, req.headers.referer, res.headers.location]).to.eql([
      masked,
      url + masked,
      masked,
    ]);
    expect(log.text()).not.to.contain(SECRET);
  });

  it('is written once when the logger is mounted twice, and shows the URL as it came', async () => {
    const { app, log, logger } = buildApp({});
    const inner = new Koa().use(httpLogger({ logger })).use(reply('in'));
    const { url } = await listen(app.use(mount('/v1', inner)));
    await send(`${url}/v1/a`);
    await send(`${url}/v1/b`);
    await log.exchange(1);
    expect(log.lines.map((line) => line.req.url)).to.eql(['/v1/a', '/v1/b']);
  });

  it('has what the handler bound and added, each key once, and the next request has none', async () => {
    const { url, log } = await serve({}, (ctx) => {
      if (ctx.path === '/next') return;
      ctx.log.setBindings({ userId: 'anonymous', cart: 1 });
      addLogFields({ orderId: 7 });
      ctx.log = ctx.log.child({ userId: 'ada' });
    });
    await send(url);
    await send(`${url}/next`);
    expect(await log.exchange()).to.include({ userId: 'ada', cart: 1, orderId: 7 });
    expect(countOf(log.raw[0], '"userId"')).to.equal(1);
    expect(await log.exchange(1)).not.to.have.any.keys('userId', 'cart', 'orderId');
  });

  it('gives ctx.log its own request’s ids in any context', async () => {
    const kept = [];
    const { url, log } = await serve({}, (ctx) => kept.push(ctx.req.log) && kept[0].info('pooled'));
    for (const id of ['a', 'b']) await send(url, { headers: { 'x-request-id': id } });
    await log.exchange(1);
    expect(log.lines.map((line) => line.requestId)).to.eql(['a', 'a', 'a', 'b']);
  });

  it('is not touched by the logger’s serializers for Node’s objects', async () => {
    const loggerOptions = { serializers: pino.stdSerializers };
    const { url, log } = await serve({ ...BODIES, loggerOptions }, reply('out'));
    await send(url);
    expect((await log.exchange()).res).to.include({ statusCode: 200, body: 'out' });
  });

  it('is masked by both, if the middleware and the logger each have a redactor', async () => {
    const loggerOptions = { redactor: createRedactor({ keys: ['a'] }) };
    const redactor = createRedactor({ keys: ['b'] });
    const { url, log } = await serve(
      { ...BODIES, redactor, loggerOptions },
      reply({ a: 1, b: 2, c: 3 }),
    );
    await send(url);
    expect((await log.exchange()).res.body).to.equal('{"a":"[REDACTED]","b":"[REDACTED]","c":3}');
  });

  it('is masked and has the context with a plain pino logger', async () => {
    const log = memoryLog();
    const logger = pino({ serializers: pino.stdSerializers }, log);
    const app = new Koa().use(httpLogger({ logger, ...BODIES })).use((ctx) => {
      ctx.log.info('working');
      currentContext().tenantId = 'acme';
      throw new Error(`password=${SECRET}`);
    });
    const { url } = await listen(app);
    await send(url, { body: `{"pin":"${SECRET}"}`, headers: { ...JSON_HEADERS, cookie: SECRET } });
    const line = await log.exchange();
    expect(line).to.include({ tenantId: 'acme', requestId: log.lines[0].requestId });
    expect(line.err).to.include({ type: 'Error', message: 'password=[REDACTED]' });
    expect(line.req.body).to.equal('{"pin":"[REDACTED]"}');
    expect(log.text()).not.to.contain(SECRET);
  });
});

describe('errors', () => {
  it('gives ctx.throw(401) one line with the status', async () => {
    const { url, log } = await serve(BODIES, (ctx) => ctx.throw(401));
    await send(url);
    const line = await log.exchange();
    expect([line.level, line.res.statusCode, line.res.body]).to.eql([40, 401, 'Unauthorized']);
    expect(line.err.message).to.equal('Unauthorized');
    expect(log.lines).to.have.length(1);
  });

  for (const body of [`{"password":"${SECRET}",}`, `{"password":${SECRET}}`]) {
    it(`leaks nothing of ${body} through the parser’s error`, async () => {
      const { url, log } = await serve(BODIES, bodyParser(), reply('ok'));
      const printed = await stderrOf(async () => {
        expect((await send(url, { body, headers: JSON_HEADERS })).status).to.equal(400);
        expect((await log.exchange()).err.type).to.equal('SyntaxError');
      });
      expect(log.lines).to.have.length(1);
      expect(log.text() + printed).not.to.contain(SECRET.slice(0, 5));
    });
  }

  it('has the error that a middleware above handled, or that one below emitted', async () => {
    const handle = (emit) => (ctx, next) =>
      next().catch((error) => {
        ctx.status = 502;
        if (emit) ctx.app.emit('error', error, ctx);
      });
    const fail = () => Promise.reject(new Error('down'));
    for (const stack of [
      [handle(false), LOGGER, fail],
      [handle(true), fail],
    ]) {
      const { url, log } = await serve({}, ...stack);
      await send(url);
      expect((await log.exchange()).err.message).to.equal('down');
      expect(log.lines).to.have.length(1);
    }
  });

  it('leaves the app’s own error listener in place, inside the context', async () => {
    const { app, log, logger } = buildApp({}, () => Promise.reject(new Error('down')));
    app.on('error', () => logger.warn('listener'));
    await send((await listen(app)).url);
    const { requestId } = await log.exchange();
    expect(log.lines[0]).to.include({ msg: 'listener', requestId });
  });

  it('gives an error that no exchange line carries a masked line of its own', async () => {
    const fail = () => Promise.reject(new Error(`pwd=${SECRET}`));
    const { url, log } = await serve({ excludePaths: ['/health'] }, fail);
    expect(await stderrOf(() => send(`${url}/health`))).to.equal('');
    expect(log.lines.map((line) => [line.msg, line.err.message])).to.eql([
      ['app error', 'pwd=[REDACTED]'],
    ]);
  });

  it('still prints errors, masked, when the logger is silent', async () => {
    const fail = () => Promise.reject(new Error(`pwd=${SECRET}`));
    const { url } = await serve({ loggerOptions: { level: 'silent' } }, fail);
    expect(await stderrOf(() => send(url))).to.contain('Error: pwd=[REDACTED]');
  });

  it('logs a body that breaks off as an error, with what was sent', async () => {
    async function* rows() {
      yield 'one';
      await sleep(10);
      throw new Error('lost the database');
    }
    const body = Readable.from(rows());
    const { url, log } = await serve(BODIES, reply(body, 'text/plain'));
    await send(url, { signal: givingUpOn(body) }).catch(() => {});
    const line = await log.exchange();
    await sleep(20);
    expect(line).to.include({ level: 50, aborted: true });
    expect(line.res).to.include({ statusCode: 200, body: 'one…[TRUNCATED]' });
    expect(line.err.message).to.equal('lost the database');
    expect(log.lines).to.have.length(1);
  });
});

describe('a client that leaves', () => {
  const GET = 'GET / HTTP/1.1\r\nHost: a\r\n\r\n';

  async function leave(handler, text = GET, how = 'destroy') {
    let [entered, left] = [false, false];
    const served = await serve(BODIES, async (ctx) => {
      entered = true;
      await handler(ctx).finally(() => (left = true));
    });
    const { socket } = await connect(served.port, text);
    await until(() => entered);
    await sleep(5);
    socket[how]();
    await until(() => left);
    await served.log.exchange();
    await sleep(20);
    return served.log.lines;
  }
  const closed = (ctx) => new Promise((resolve) => ctx.res.once('close', resolve));

  for (const how of ['destroy', 'resetAndDestroy']) {
    it(`gets one line with no status before the reply (${how})`, async () => {
      const lines = await leave((ctx) => closed(ctx).then(() => (ctx.body = 'late')), GET, how);
      expect(lines).to.have.length(1);
      expect(lines[0]).to.deep.include({
        level: 30,
        aborted: true,
        res: {},
        msg: 'request aborted',
      });
      expect(lines[0]).not.to.have.property('err');
    });
  }

  it('gets no status if the socket is gone a moment before Koa replies', async () => {
    const lines = await leave(async (ctx) => {
      ctx.body = 'late';
      ctx.socket.destroy();
    });
    expect(lines[0]).to.deep.include({ aborted: true, res: {} });
  });

  it('keeps the status that was sent', async () => {
    const body = new Readable({ read() {} });
    body.push('first');
    const lines = await leave(async (ctx) => reply(body, 'text/plain')(ctx));
    expect(lines).to.have.length(1);
    expect(lines[0]).to.include({ level: 30, aborted: true });
    expect(lines[0].res).to.include({ statusCode: 200, body: 'first…[TRUNCATED]' });
  });

  it('gets the start of its upload logged, without the half secret', async () => {
    const head =
      'POST / HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\nContent-Length: 99';
    const lines = await leave((ctx) => ctx.req.toArray(), `${head}\r\n\r\n{"a":1,"pin":"${SECRET}`);
    expect(lines).to.have.length(1);
    expect(lines[0].req.body).to.equal('{"a":1,"pin":"[REDACTED]…[TRUNCATED]');
  });

  it('does not hide an error that the handler throws afterwards', async () => {
    const lines = await leave((ctx) => closed(ctx).then(() => Promise.reject(new Error('late'))));
    expect(lines.map((line) => line.err?.message ?? line.msg)).to.eql(['request aborted', 'late']);
    expect(lines[1].requestId).to.equal(lines[0].requestId);
  });
});
