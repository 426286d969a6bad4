import { httpLogger } from '@koa-lantern/logging';
import { expect } from 'chai';
import Koa from 'koa';
import pino from 'pino';
import pinoHttp from 'pino-http';
import { listen, send, sleep, until } from '../../../test/support/http.js';
import { BODIES, memoryLog, reply, SECRET, serve } from './support.js';

function handler(ctx) {
  ctx.status = Number(ctx.path.slice(1));
}

/** The lines that pino-http and we write for the same options and requests. */
async function sideBySide(options) {
  const theirs = (log) => {
    const attach = pinoHttp({ ...options }, log);
    return (ctx, next) => (attach(ctx.req, ctx.res), next());
  };
  const results = [];
  for (const create of [theirs, (log) => httpLogger(options, log)]) {
    const log = memoryLog();
    const { url } = await listen(new Koa().use(create(log)).use(handler));
    for (const path of ['/200', '/202', '/500']) await send(url + path);
    await sleep(20);
    results.push(log.lines);
  }
  return results;
}

describe('koa-pino-logger’s options', () => {
  const SAME = {
    none: [{}, ({ req, res, msg }) => [req.method, req.url, res.statusCode, msg]],
    messages: [
      {
        customReceivedMessage: (req) => `got ${req.url}`,
        customSuccessMessage: (req, res) => `${req.method} ${res.statusCode}`,
        customErrorMessage: (_req, _res, error) => error.message,
      },
      (line) => line.msg,
    ],
    customLogLevel: [
      {
        level: 'debug',
        customLogLevel: (_req, res) => ({ 200: 'debug', 202: 'silent' })[res.statusCode] ?? 'fatal',
      },
      (line) => line.level,
    ],
    'useLevel and autoLogging.ignore': [
      { level: 'debug', useLevel: 'debug', autoLogging: { ignore: (req) => req.url === '/500' } },
      (line) => line.level,
    ],
    customProps: [{ customProps: (_req, res) => ({ code: res.statusCode }) }, (line) => line.code],
    objects: [
      {
        customSuccessObject: (_req, _res, fields) => ({ ...fields, kind: 'ok' }),
        customErrorObject: () => ({ kind: 'bad' }),
      },
      (line) => [line.kind, line.req.url, line.res?.statusCode],
    ],
    'customAttributeKeys and serializers': [
      {
        customAttributeKeys: { req: 'request', responseTime: 'ms' },
        serializers: {
          req: (req) => `${req.method} ${req.raw.httpVersion}`,
          res: (res) => ({ is: res.statusCode }),
        },
      },
      (line) => [line.request, line.res, typeof line.ms, line.req],
    ],
    'pino’s own': [
      { name: 'api', messageKey: 'text', redact: ['req.headers.host'] },
      (line) => [line.name, line.text, line.req.headers.host],
    ],
  };
  for (const [name, [options, pick]] of Object.entries(SAME)) {
    it(`give what pino-http gives: ${name}`, async () => {
      const [theirs, ours] = await sideBySide(options);
      expect(ours.map(pick)).to.eql(theirs.map(pick)).and.have.length.above(1);
    });
  }

  it('may be left out before a stream', async () => {
    const log = memoryLog();
    const { url } = await listen(new Koa().use(httpLogger(log)).use(handler));
    await send(`${url}/202`);
    await until(() => log.lines.length > 0);
    expect(log.lines.map(({ res }) => res.statusCode)).to.eql([202]);
  });

  it('write no exchange line with autoLogging off', async () => {
    const { url, log } = await serve({ autoLogging: false }, (ctx) => ctx.log.info('own'));
    await send(url);
    await sleep(20);
    expect(log.lines.map((line) => line.msg)).to.eql(['own']);
  });

  it('take the request id from genReqId, also under pino-http’s key', async () => {
    const options = { genReqId: () => 7, customAttributeKeys: { reqId: 'reqId' } };
    const { url, log } = await serve(options, (ctx) => ctx.log.info('own'));
    await send(url);
    await log.exchange();
    for (const line of log.lines)
      expect(line).to.include({ requestId: '7', correlationId: '7', reqId: '7' });
  });

  it('cannot bring a secret into the line', async () => {
    const options = {
      ...BODIES,
      serializers: {
        req: (req) => Object.assign(req, { headers: req.raw.headers }),
        res: pino.stdSerializers.res,
      },
      customProps: (req) => ({ link: req.url }),
      customSuccessMessage: (req) => req.url,
      customReceivedObject: (req) => ({ raw: req }),
    };
    const { url, log } = await serve(options, reply('ok'));
    await send(`${url}/?token=${SECRET}`, { headers: { authorization: SECRET } });
    expect((await log.exchange()).msg).to.equal('/?token=[REDACTED]');
    expect(log.text()).not.to.contain(SECRET);
  });

  it('cost no request and no line if they throw, and that is logged once', async () => {
    const fail = () => JSON.parse('');
    const names = ['customLogLevel', 'customProps', 'customSuccessMessage', 'genReqId'];
    const { url, log } = await serve(
      Object.fromEntries(names.map((name) => [name, fail])),
      reply('ok'),
    );
    for (let round = 0; round < 2; round++) expect((await send(url)).text).to.equal('ok');
    expect((await log.exchange(1)).msg).to.equal('request completed');
    expect(log.lines.flatMap((line) => line.option ?? [])).to.have.members(names);
  });
});

describe('what users of koa-pino-logger rely on', () => {
  it('has the logger under each of its names, and the request id at req.id', async () => {
    const { log, url } = await serve({}, (ctx) => {
      for (const holder of [ctx, ctx.request, ctx.response, ctx.req, ctx.res]) {
        holder.log.info(ctx.req.id);
      }
      ctx.req.id = 'own';
      ctx.body = ctx.req.id;
    });
    expect((await send(url)).text).to.equal('own');
    const { requestId } = await log.exchange();
    const own = log.lines.slice(0, -1).map((line) => [line.requestId, line.msg]);
    expect(own).to.eql(Array(5).fill([requestId, requestId]));
  });

  it('has the logger on the middleware', () => {
    const log = memoryLog();
    httpLogger({}, log).logger.info({ password: SECRET });
    expect(log.lines[0].password).to.equal('[REDACTED]');
  });
});
