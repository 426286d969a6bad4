// The trials of the blocks in the reference of context, logging, errors and telemetry. See index.js.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { currentContext } from 'koa-lantern/context';
import { cache, calls } from '../dist/services.js';
import { answer, DONE, expectAsShown, withScope } from './support.js';

export const REQUEST_PATH_TRIALS = {
  'docs/configuration.md 1': {
    before() {
      const page = readFileSync(new URL('../../../docs/configuration.md', import.meta.url), 'utf8');
      const [base, production] = [...page.matchAll(/^```json\n(.*?)^```/gms)];
      writeFileSync('lantern.json', base[1]);
      writeFileSync('lantern.production.json', production[1]);
      process.env.LANTERN_ENV = 'production';
    },
    async run({ call, logged }) {
      await call('GET /?lang=id&nationalId=1&taxNumber=2');
      const line = await logged(DONE).then(({ service, culture, req }) => [
        service,
        culture,
        req.url,
      ]);
      expect(line).to.eql(['orders', 'id', '/?lang=id&nationalId=[REDACTED]&taxNumber=[REDACTED]']);
    },
  },
  'docs/log-fields.md 1': {
    async run({ call, logged, shown }) {
      await call('GET /token');
      const line = { ...(await logged(DONE)), responseTime: shown.responseTime };
      for (const name of ['time', 'pid', 'hostname']) delete line[name];
      delete line.req.headers;
      delete line.res.headers;
      expectAsShown(line, shown);
    },
  },
  'docs/log-options.md 1': {
    async run({ app, call, logged }) {
      app.use(async (ctx) => {
        await ctx.req.toArray();
        ctx.body = { errors: [{}] };
      });
      await call('POST /graphql', { query: 'query Me { name }' });
      // Such a line has no `msg`.
      const { severity, req } = await logged(undefined);
      expect([severity, req.operation]).to.eql(['WARNING', 'Me']);
    },
  },
  'docs/redaction.md 1': {
    async run({ call, logged, shown }) {
      await call('POST /login', { password: 'quiet-otter-77' });
      expect(await logged(shown.msg)).to.include(shown);
    },
  },
  'docs/redaction.md 2': {
    before: () => writeFileSync('payments.key', 'quiet-otter-77\n'),
    async run() {
      const { createRedactor } = await import('koa-lantern/redact');
      expect(createRedactor().text('sent quiet-otter-77')).to.equal('sent [REDACTED]');
    },
  },
  'docs/redaction.md 3': {
    async run({ app, call, logged, shown }) {
      answer(app, () => ({ id: 7, buyer: { name: 'Ada' }, items: [{ sku: 'A-1', price: 19.99 }] }));
      await call('GET /');
      expect((await logged(DONE)).res.body).to.eql(shown);
    },
  },
  'docs/telemetry.md 1': {
    async run({ call, logged }) {
      await call('GET /');
      expect((await logged(DONE)).trace_id).to.match(/^[\da-f]{32}$/);
    },
  },
  'docs/units-of-work.md 1': {
    async run({ call }) {
      expect((await call('POST /orders', { sku: 'TEA' })).body).to.eql({ id: '3', open: true });
      expect(calls).to.eql([['expire'], ['add', { sku: 'TEA' }]]);
      expect(cache.size).to.equal(0);
    },
  },
  'packages/context/README.md 1': {
    async run({ call }) {
      expect((await call('GET /')).body).to.match(/^[\da-f-]{36}$/);
    },
  },
  'packages/context/README.md 2': {
    before: async (app) => app.use((await import('koa-lantern/enrich')).enrich()),
    async run({ call }) {
      await call('POST /orders', undefined, { 'x-request-id': 'r1' });
      expect(calls).to.eql([['handle', '1', 'r1']]);
    },
  },
  'packages/culture/README.md 1': {
    async run({ call, shown }) {
      const headers = { 'accept-language': 'id-ID', 'x-timezone': 'Asia/Jakarta' };
      expectAsShown((await call('GET /', undefined, headers)).body, shown);
    },
  },
  'packages/culture/README.md 2': {
    async run({ app, call }) {
      app.proxy = true;
      answer(app, currentContext);
      const { body } = await call('GET /', undefined, { 'x-forwarded-host': 'id.example.com' });
      expect(body).to.include({ culture: 'id', cultureSource: 'host' });
    },
  },
  'packages/enrich/README.md 1': {
    async run({ call, origin, shown }) {
      const { body } = await call('GET /orders?token=abc');
      expect(new Date(body.requestTime).toISOString()).to.equal(body.requestTime);
      const requestUrl = body.requestUrl.replace(origin, 'http://127.0.0.1:3000');
      expectAsShown({ ...body, requestUrl, requestTime: shown.requestTime }, shown);
    },
  },
  'packages/errors/README.md 1': {
    run: async ({ call, shown }) => expectAsShown((await call('GET /')).body, shown),
  },
  'packages/logging/README.md 1': {
    async run({ fetch, logged, origin }) {
      await (await fetch(`${origin}/users/1/records?token=abc`)).text();
      const { service, req } = await logged(DONE);
      expect(service).to.equal('orders');
      expect(req.url).to.include('/users/1/records?token=[REDACTED]');
    },
  },
  'packages/otel/README.md 1': {
    async run({ call, logged, afterServerClosed }) {
      await call('GET /');
      expect((await logged(DONE)).trace_id).to.match(/^[\da-f]{32}$/);
      expect(await afterServerClosed()).to.equal(true);
    },
  },
  'packages/preset/README.md 1': {
    async run({ call, logged }) {
      const { requestId } = (await call('GET /')).body;
      expect(await logged(DONE)).to.include({ requestId, clientIp: '127.0.0.1' });
    },
  },
  'packages/preset/README.md 2': {
    async run({ call, logged }) {
      await call('GET /');
      expect(await logged(DONE, 'app.log')).to.include({ app: 'shop' });
    },
  },
  'packages/redact/README.md 1': {
    run({ redactor }) {
      const page = readFileSync(
        new URL('../../../packages/redact/README.md', import.meta.url),
        'utf8',
      );
      const [, sent, masked] = /^redactor\.text\('(.*)'\); \/\/ (.*)$/m.exec(page);
      expect(redactor.text(sent)).to.equal(masked);
    },
  },
  'packages/scope/README.md 1': {
    run: async ({ call }) => expect((await call('GET /')).body).to.have.length(2),
  },
  'packages/scope/README.md 2': {
    before: withScope,
    async run({ call, until }) {
      expect((await call('POST /orders/7/receipt')).status).to.equal(202);
      expect(await until(() => calls[0])).to.eql(['sendReceipt', '7']);
    },
  },
};
