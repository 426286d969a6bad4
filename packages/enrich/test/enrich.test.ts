import { execFileSync } from 'node:child_process';
import { createHook } from 'node:async_hooks';
import * as lantern from '@koa-lantern/enrich';
import { createRedactor } from '@koa-lantern/redact';
import { expect } from 'chai';
import { sleep } from '../../../test/support/http.js';
import { JWT, serve, serveEnrichers } from './support.js';

const { allEnrichers, clientIp, defaultEnrichers, enrich } = lantern;

describe('enrich', () => {
  it('gives time, ids, URL and address by default, and nothing else', async () => {
    const app = await serve(enrich());
    expect(await app.context()).to.have.all.keys(
      'requestId',
      'correlationId',
      'requestTime',
      'requestUrl',
      'clientIp',
    );
  });

  it('has eleven enrichers at their documented priorities', () => {
    expect(allEnrichers().map(({ name, priority }) => `${name} ${priority}`)).to.eql([
      'requestTime 5',
      'requestId 10',
      'correlationId 11',
      'requestUrl 20',
      'requestBody 25',
      'clientIp 30',
      'clientInfo 40',
      'userInformation 50',
      'machineInformation 60',
      'httpHeaders 70',
      'queryParameters 80',
    ]);
  });

  it('lets a later built-in replace the one in allEnrichers()', async () => {
    const app = await serveEnrichers(...allEnrichers(), clientIp({ trustProxy: 1 }));
    const context = await app.context({ 'x-forwarded-for': '203.0.113.7' });
    expect(context.clientIp).to.equal('203.0.113.7');
  });

  it('keeps secrets out of the context, also those of a given redactor', async () => {
    const redactor = createRedactor({ keys: ['voucher'] });
    const app = await serve([
      enrich({ enrichers: allEnrichers({ redactor }) }),
      (ctx, next) => ((ctx.state.user = JWT), next()),
    ]);
    const { text } = await app.get('/?voucher=hunter2&code=hunter2', {
      authorization: 'Basic hunter2',
      cookie: 'sid=hunter2',
      referer: 'https://shop.example/?token=hunter2',
      'user-agent': `tool/1 ${JWT}`,
      'x-client-id': JWT,
    });
    expect(text).to.contain('[REDACTED]').and.not.contain('hunter2').and.not.contain('eyJ');
  });

  it('runs each name once when mounted twice, and still runs new names', async () => {
    let runs = 0;
    const counted = () => ({ name: 'counted', enrich: async () => ({ runs: ++runs }) });
    const tenant = { name: 'tenant', needs: ['counted'], enrich: () => ({ tenantId: 't-1' }) };
    const app = await serve([
      enrich({ enrichers: [...defaultEnrichers(), counted()] }),
      enrich({ enrichers: [counted(), tenant] }),
    ]);
    expect(await app.context()).to.include({ runs: 1, tenantId: 't-1' });
  });

  it('leaves excluded paths and extensions alone', async () => {
    const app = await serve(enrich({ excludePaths: ['/health'], excludeExtensions: ['.css'] }));
    for (const path of ['/health/live', '/site.css']) {
      const reply = await app.get(path);
      expect(reply.headers).not.to.have.property('x-request-id');
      expect(reply.json()).to.have.all.keys('requestId', 'correlationId');
    }
    expect((await app.get('/healthy')).headers).to.have.property('x-request-id');
  });

  it('makes no promise and no timer for synchronous enrichers, in either mode', async () => {
    for (const mode of ['sequential', 'parallel']) {
      const made = [];
      const hook = createHook({ init: (_id, type) => made.push(type) });
      const app = await serve([
        (_ctx, next) => (hook.enable(), next()),
        enrich({ enrichers: allEnrichers(), pipeline: { mode }, resilience: { maxAttempts: 3 } }),
        (_ctx, next) => (hook.disable(), next()),
      ]);
      // With an id of its own: each 128th `randomUUID` makes a resource, to fill its cache.
      expect(await app.context({ 'x-request-id': 'r-1' })).to.have.property('queryParameters');
      expect(made).to.eql([]);
    }
  });

  it('keeps concurrent requests apart', async () => {
    const slow = {
      name: 'slow',
      async enrich(ctx) {
        await sleep(Number(ctx.query.n) % 7);
        return { tenantId: ctx.query.n };
      },
    };
    const app = await serveEnrichers(...defaultEnrichers(), slow);
    const numbers = Array.from({ length: 100 }, (_, n) => String(n));
    const seen = await Promise.all(
      numbers.map((n) => app.context({ 'x-request-id': n }, `/?n=${n}`)),
    );
    expect(seen.map((each) => [each.requestId, each.tenantId])).to.eql(numbers.map((n) => [n, n]));
  });

  it('loads the user-agent parsers only when clientInfo() is created', () => {
    const script = `
      import { createRequire } from 'node:module';
      import { clientInfo, enrich } from '@koa-lantern/enrich';
      const { cache } = createRequire(import.meta.url);
      const count = () => Object.keys(cache).filter((path) => /bowser|isbot/.test(path)).length;
      enrich();
      const before = count();
      clientInfo();
      console.log(JSON.stringify([before, count()]));`;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', script]);
    expect(JSON.parse(output)).to.eql([0, 2]);
  });
});

describe('enrich options', () => {
  const custom = (more) => ({ name: 'a', enrich() {}, ...more });
  const listing = (...enrichers) => ({ enrichers });
  const cases = [
    ['enrich', { enricher: [] }, /no option "enricher". Use one of: enrichers/],
    ['enrich', { enrichers: allEnrichers }, /"enrichers" must be a list.*allEnrichers\(\)/],
    ['enrich', listing(clientIp), /"enrichers\[0\]" is a function.*clientIp\(\)/],
    ['enrich', listing([]), /is a list. Spread it/],
    ['enrich', listing(null), /must be an object with a "name"/],
    ['enrich', listing(custom({ critcal: true })), /enrichers\[0\]: there is no option "critcal"/],
    ['enrich', listing(custom({ status: 200 })), /"status" must be .* 400 to 599/],
    ['enrich', listing(custom({ priority: NaN })), /"priority" must be a finite number/],
    ['enrich', listing(custom(), custom()), /two named "a". Rename one/],
    ['enrich', listing(custom({ needs: ['b'] })), /"a" needs "b", which is not in/],
    ['enrich', listing(custom({ needs: ['b'] }), custom({ name: 'b', needs: ['a'] })), /cycle/],
    ['enrich', { pipeline: { mode: 'fast' } }, /"mode" must be 'sequential' or 'parallel'/],
    ['enrich', { pipeline: { maxConcurrency: 2 } }, /Add mode: 'parallel'/],
    ['enrich', { resilience: { timeoutMs: 2 ** 31 } }, /"timeoutMs" must be a whole number/],
    ['enrich', { excludePaths: ['health'] }, /"excludePaths\[0\]" must be a path/],
    ['enrich', { logger: {} }, /"logger" must be a logger/],
    ['allEnrichers', { redactor: {} }, /"redactor" must be the result of createRedactor/],
    ['requestId', { header: 'X Id' }, /"header" must be a header name/],
    ['correlationId', { trust: 'yes' }, /"trust" must be true or false or a function/],
    ['clientIp', { trustProxy: true }, /"trustProxy" must be an address or CIDR/],
    ['clientIp', { trustProxy: '1' }, /a hop count is a number/],
    ['clientIp', { trustProxy: ['10.0.0.0/33'] }, /"trustProxy" .* got '10.0.0.0\/33'/],
    ['clientInfo', { cacheSize: -1 }, /"cacheSize" must be/],
    ['userInformation', { includeClaims: 'scope' }, /"includeClaims" must be/],
    ['httpHeaders', { include: ['x-*'] }, /"include" must be a list/],
    ['queryParameters', { exclude: 'page' }, /"exclude" must be a list/],
  ];
  for (const [factory, options, message] of cases) {
    it(`${factory} refuses at creation: ${message.source}`, () => {
      expect(() => lantern[factory](options))
        .to.throw(TypeError, message)
        .with.property('code', 'LANTERN_INVALID_OPTION');
    });
  }
});
