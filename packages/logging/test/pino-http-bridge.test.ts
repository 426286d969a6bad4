import { gzipSync } from 'node:zlib';
import Router from '@koa/router';
import { enrich } from '@koa-lantern/enrich';
import { createLogger, pinoHttpBridge } from '@koa-lantern/logging';
import { expect } from 'chai';
import koaPinoLogger from 'koa-pino-logger';
import pino from 'pino';
import { pinoHttp } from 'pino-http';
import { send, serve } from '../../../test/support/http.js';
import { BODIES, echo, JSON_HEADERS, memoryLog, SECRET } from './support.js';

const MOUNTS = {
  'koa-pino-logger': koaPinoLogger,
  'pino-http'(options) {
    const logRequest = pinoHttp(options);
    return (ctx, next) => (logRequest(ctx.req, ctx.res), (ctx.log = ctx.req.log), next());
  },
};
const LOGGERS = {
  'a stream': (stream) => ({ stream }),
  'a plain pino logger': (stream) => ({ logger: pino({}, stream) }),
  'a logger of ours': (stream) => ({ logger: createLogger({}, stream) }),
};
const REQUEST = {
  headers: { ...JSON_HEADERS, authorization: `Bearer ${SECRET}`, 'x-request-id': 'r1' },
  body: JSON.stringify({ user: 'ada', password: SECRET }),
};
const MASKED = '{"user":"ada","password":"[REDACTED]"}';

for (const [name, mount] of Object.entries(MOUNTS)) {
  describe(`pinoHttpBridge with ${name}`, () => {
    async function bridged(theirs, ours, ...middlewares) {
      const log = memoryLog();
      const bridge = pinoHttpBridge({ stream: log, ...theirs }, ours);
      return { log, ...(await serve(enrich(), bridge, mount(bridge.options), ...middlewares)) };
    }

    for (const [kind, optionsFor] of Object.entries(LOGGERS)) {
      for (const place of ['above', 'below']) {
        it(`adds ids, bodies and masks to its one line, given ${kind} and mounted ${place}`, async () => {
          const log = memoryLog();
          const bridge = pinoHttpBridge(optionsFor(log), BODIES);
          const both = [bridge, mount(bridge.options)];
          const { url } = await serve(
            enrich(),
            ...(place === 'above' ? both : both.reverse()),
            (ctx) => {
              ctx.log.info({ token: SECRET }, 'mine');
              return echo(ctx);
            },
          );
          expect((await send(`${url}/?token=${SECRET}`, REQUEST)).text).to.equal(REQUEST.body);
          const { req, res, ...line } = await log.exchange();
          expect(line).to.include({ requestId: 'r1', msg: 'request completed' });
          expect(req).to.include({ id: 1, url: '/?token=[REDACTED]', body: MASKED });
          expect(res).to.include({ statusCode: 200, body: MASKED });
          expect(log.lines).to.have.length(2);
          expect(log.lines[0]).to.include({ requestId: 'r1', token: '[REDACTED]', msg: 'mine' });
          expect(log.text()).not.to.include(SECRET);
          for (const key of ['level', 'time', 'req', 'requestId']) {
            expect(log.raw[1].split(`"${key}":`), key).to.have.length(2);
          }
        });
      }
    }

    it('keeps the options of the app', async () => {
      const theirs = {
        genReqId: () => 'theirs',
        customProps: (req, res) => ({ status: res.statusCode, apiKey: SECRET }),
        customSuccessMessage: () => 'done',
        customAttributeKeys: { req: 'request', res: 'response' },
        serializers: { req: ({ id, method }) => ({ id, method }) },
      };
      const { log, url } = await bridged(theirs, BODIES, echo);
      await send(url, REQUEST);
      const line = await log.exchange();
      expect(line).to.include({ msg: 'done', status: 200, apiKey: '[REDACTED]' });
      expect(line.request).to.eql({ id: 'theirs', method: 'POST', body: MASKED, bodySize: 37 });
      expect(line.response.body).to.equal(MASKED);
    });

    it('masks a secret parameter of the route, on every line', async () => {
      const router = new Router().get('/reset/:token', (ctx) => ctx.log.info((ctx.body = 'ok')));
      const { log, url } = await bridged({}, {}, router.routes());
      await send(`${url}/reset/${SECRET}`);
      expect((await log.exchange()).req.url).to.equal('/reset/[REDACTED]');
      expect(log.text()).not.to.include(SECRET);
    });

    it('inflates a body, and follows "on-error" and overrides', async () => {
      const overrides = [{ path: '/quiet', requestBody: false }];
      const ours = { requestBody: true, responseBody: 'on-error', overrides };
      const { log, url } = await bridged({}, ours, echo);
      const headers = { ...JSON_HEADERS, 'content-encoding': 'gzip' };
      await send(url, { headers, body: gzipSync(REQUEST.body) });
      const { req, res } = await log.exchange();
      expect([req.body, res.body]).to.eql([MASKED, undefined]);
      await send(`${url}/quiet`, REQUEST);
      expect((await log.exchange(1)).req).not.to.have.property('body');
    });

    it('masks a thrown error, and logs the bodies of that request', async () => {
      const { log, url } = await bridged({}, { requestBody: 'on-error' }, async (ctx) => {
        await ctx.req.toArray();
        throw new Error(`failed with password=${SECRET}`);
      });
      expect((await send(url, REQUEST)).status).to.equal(500);
      expect((await log.exchange()).req.body).to.equal(MASKED);
      expect(log.text()).not.to.include(SECRET);
    });
  });
}
