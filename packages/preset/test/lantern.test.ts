import { createHook } from 'node:async_hooks';
import { bodyParser } from '@koa/bodyparser';
import { asFunction, createContainer } from 'awilix';
import { expect } from 'chai';
import { lantern, prepareLantern } from '@koa-lantern/preset';
import { allEnrichers, clientIp } from '@koa-lantern/enrich';
import { httpLogger } from '@koa-lantern/logging';
import { send, serve, until } from '../../../test/support/http.js';
import { JSON_HEADERS, memoryLog, memoryLogger } from '../../logging/test/support.js';
import { compose } from '../dist/compose.js';
import { load, SAMPLE, serveStack, showContext } from './support.js';

const DEFAULTS = ['requestId', 'correlationId', 'requestTime', 'requestUrl', 'clientIp'];

async function contextWith(options, path = '/', headers = {}) {
  const { url } = await serveStack(options, showContext);
  return (await send(url + path, { headers })).json();
}

describe('lantern', () => {
  it('gives ids, one line and problem details by default', async () => {
    const { url, log, stack } = await serveStack({}, (ctx) => ctx.throw(403));
    const reply = await send(url);
    const requestId = reply.headers['x-request-id'];
    expect(reply.json()).to.include({ status: 403, requestId });
    expect(await log.exchange()).to.include({ requestId, clientIp: '127.0.0.1', level: 40 });
    expect(log.lines).to.have.length(1);
    expect(stack.telemetry).to.equal(undefined);
    expect(stack.name).to.equal('lantern');
  });

  const fail = (ctx) => ctx.throw(404, ctx.state.container.resolve('reason'));
  for (const [kind, enrich] of Object.entries({ sync: fail, async: async (ctx) => fail(ctx) })) {
    it(`logs and answers the failure of a critical ${kind} enricher that uses the scope`, async () => {
      const container = createContainer().register({
        reason: asFunction(() => 'Unknown tenant').scoped(),
      });
      const extraEnrichers = [{ name: 'tenant', critical: true, enrich }];
      const { url, log } = await serveStack({ container, extraEnrichers }, showContext);
      expect((await send(url)).json()).to.include({ status: 404, detail: 'Unknown tenant' });
      expect((await log.exchange()).err.message).to.equal('Unknown tenant');
    });
  }

  it('composes without a promise of its own', () => {
    const last = Promise.resolve();
    const stack = compose(Array(6).fill((_ctx, next) => next()));
    let made = 0;
    const hook = createHook({ init: () => void made++ }).enable();
    const result = stack({}, () => last);
    hook.disable();
    expect([made, result === last]).to.eql([0, true]);
  });

  it('leaves excluded paths out of the log, and out of nothing else', async () => {
    const { url, log } = await serveStack({
      excludePaths: ['/health'],
      excludeExtensions: ['.css'],
      logging: { excludePaths: ['/metrics'] },
      culture: { supported: ['id'] },
    });
    for (const path of ['/health', '/a.css', '/metrics', '/other']) {
      const reply = await send(url + path);
      expect(reply.json()).to.include({ status: 404, requestId: reply.headers['x-request-id'] });
      expect(reply.headers['content-language']).to.equal('id');
    }
    expect((await log.exchange()).req.url).to.equal('/other');
  });

  it('turns parts off, and keeps ctx.log', async () => {
    const off = { logging: false, errors: false, enrich: false, culture: false, container: false };
    const { url, log } = await serveStack({ ...off, telemetry: false }, (ctx) => {
      ctx.log.info('handled');
      ctx.throw(403);
    });
    const reply = await send(url);
    expect(reply.text).to.equal('Forbidden');
    expect(reply.headers).not.to.have.property('x-request-id');
    expect(log.lines.map(({ msg }) => msg)).to.eql(['handled']);
    expect(log.lines[0].requestId).to.be.a('string');
  });

  it('leaves room for an httpLogger of your own when logging is off', async () => {
    const { log, logger } = memoryLogger();
    const { url } = await serveStack({ logging: false }, httpLogger({ logger }));
    await send(url);
    expect((await log.exchange()).res.statusCode).to.equal(404);
  });

  it('writes nothing with logger: false', async () => {
    const { url, log } = await serveStack({ logger: false }, (ctx) => ctx.log.fatal('unseen'));
    expect((await send(url)).status).to.equal(404);
    expect(log.lines).to.eql([]);
  });

  it('shares one prepared logger between two apps', async () => {
    const log = memoryLog();
    const shared = prepareLantern({ redaction: { keys: ['badge'] }, destination: log });
    for (const app of ['shop', 'admin']) {
      const stack = lantern({ ...shared, logger: shared.logger.child({ app }) });
      expect(stack.redactor).to.equal(shared.redactor);
      await send(`${(await serve(stack)).url}/?badge=77`);
    }
    await until(() => log.lines.length === 2);
    expect(log.lines.map(({ app, req }) => `${app} ${req.url}`)).to.eql([
      'shop /?badge=[REDACTED]',
      'admin /?badge=[REDACTED]',
    ]);
  });

  it('runs as the sample file says', async () => {
    const config = load(SAMPLE, { env: { LANTERN_TELEMETRY: 'false' } });
    const { url, log } = await serveStack(config, bodyParser(), showContext);
    const headers = { ...JSON_HEADERS, 'x-forwarded-for': '203.0.113.7', 'x-partner': 'p' };
    const body = '{"nationalId":"1","note":"emp-123456 ada@example.com"}';
    await send(`${url}/v2/ping`);
    const context = (await send(`${url}/invite/t1?lang=zh-TW`, { headers, body })).json();
    await send(`${url}/users/7/records`, { headers, body });

    expect(context).to.include({ clientIp: '203.0.113.7', culture: 'zh-Hant' });
    expect(context.httpHeaders['x-partner']).to.equal('[REDACTED]');
    const line = await log.exchange();
    expect(line).to.include({ Service: 'café orders', shard: 12 });
    expect(line.req).to.include({
      url: '/invite/[REDACTED]?lang=zh-TW',
      body: '{"nationalId":"[REDACTED]","note":"[REDACTED] [REDACTED]"}',
    });
    expect((await log.exchange(1)).req).not.to.have.property('body');
  });

  describe('enrichers', () => {
    const plan = { name: 'plan', enrich: () => ({ plan: 'free' }) };

    it('are the default ones, and those that have options', async () => {
      expect(await contextWith({})).to.have.all.keys(DEFAULTS);
      const enrich = { queryParameters: { include: ['a'] } };
      const context = await contextWith({ enrich }, '/?a=1&b=2');
      expect(context).to.have.all.keys(...DEFAULTS, 'queryParameters');
      expect(context.queryParameters).to.eql({ a: '1' });
    });

    it('are exactly those of a list of names and objects', async () => {
      const enrich = { enrichers: ['clientIp', plan], httpHeaders: {} };
      const keys = ['requestId', 'correlationId', 'clientIp', 'plan'];
      expect(await contextWith({ enrich })).to.have.all.keys(keys);
    });

    it("are with 'all' every one that allEnrichers() has", async () => {
      const byName = await contextWith({ enrich: { enrichers: 'all' } });
      const asObjects = await contextWith({ enrich: { enrichers: allEnrichers() } });
      expect(Object.keys(byName)).to.eql(Object.keys(asObjects));
    });

    it("from code add to a file's list, and no file turns them off", async () => {
      for (const enrich of [{ enrichers: ['requestId'] }, false]) {
        const context = await contextWith({ ...load({ enrich }), extraEnrichers: [plan] });
        expect(context).to.have.all.keys('requestId', 'correlationId', 'plan');
      }
    });
  });

  it('takes culture providers by name, as pairs and as objects', async () => {
    const own = { name: 'own', read: () => 'de' };
    const culture = { supported: ['en', 'id', 'de'], providers: [{ cookie: 'l' }, 'query', own] };
    const sourceOf = async (...args) => (await contextWith({ culture }, ...args)).cultureSource;
    expect(await sourceOf('/?culture=id', { cookie: 'l=en' })).to.equal('cookie');
    expect(await sourceOf('/?culture=id')).to.equal('query');
    expect(await sourceOf('/')).to.equal('own');
  });

  const REFUSED = [
    [{ loging: {} }, 'no option "loging"'],
    [{ redaction: false }, '"redaction" must be an object'],
    [{ culture: true }, '"culture" must be an object or false'],
    [{ excludePaths: '/health' }, '"excludePaths" must be a list'],
    [{ logging: { excludePaths: '/health' } }, '"excludePaths" must be a list'],
    [{ logging: { maxBodyBytes: 0 } }, '"maxBodyBytes" must be'],
    [{ errors: { redactor: {} } }, 'Give it as the top-level "redactor"'],
    [{ enrich: { httpHeaders: { redactor: {} } } }, 'Give it as the top-level "redactor"'],
    [{ enrich: { enrichers: ['clientIP'] } }, 'Did you mean "clientIp"?'],
    [{ enrich: { clientIp: {} }, extraEnrichers: [clientIp()] }, 'has no effect beside'],
    [{ culture: { supported: ['en'], providers: ['header'] } }, '"culture.providers[0]" must be'],
    [{ logger: memoryLogger().logger, destination: memoryLog() }, '"destination" has no effect'],
  ];
  for (const [options, message] of REFUSED) {
    it(`refuses ${Object.keys(options).join(' and ')} with: ${message}`, () => {
      expect(() => lantern(options))
        .to.throw(TypeError, message)
        .with.property('code', 'LANTERN_INVALID_OPTION');
    });
  }
});
