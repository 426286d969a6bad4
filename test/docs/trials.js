// How each block of the manual is called, by its page and its number there. `run` gets the block's
// variables, and as `shown` the JSON that follows it. `before` prepares the app. A block with no trial
// is run too, and fails if it mounts something or has a function that was never called.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { currentContext } from 'koa-lantern/context';
import { cache, calls } from './dist/services.js';
import { LOGGING_TRIALS } from './logging-trials.js';
import { answer, DONE, PACKAGE_TRIALS } from './package-trials.js';
import { expectAsShown } from './shown.js';
import { VALIDATION_TRIALS } from './validation-trials.js';

export const TRIALS = {
  'README.md 1': {
    async run({ call, logged, shown }) {
      await call('POST /login', { user: 'ada', password: 'x' });
      const { req, res, requestId, ...line } = await logged(DONE);
      const rest = { ...line, requestId, responseTime: shown.responseTime };
      for (const name of ['time', 'pid', 'hostname']) delete rest[name];
      delete req.headers;
      delete res.headers;
      expectAsShown({ ...rest, req, res }, shown);
      expect(await logged('signing in')).to.include({ requestId });
    },
  },
  'docs/redaction.md 1': {
    before: () => writeFileSync('payments.key', 'quiet-otter-77\n'),
    async run() {
      const { createRedactor } = await import('koa-lantern/redact');
      expect(createRedactor().text('sent quiet-otter-77')).to.equal('sent [REDACTED]');
    },
  },
  'docs/redaction.md 2': {
    async run({ app, call, logged, shown }) {
      answer(app, () => ({ id: 7, buyer: { name: 'Ada' }, items: [{ sku: 'A-1', price: 19.99 }] }));
      await call('GET /');
      expect((await logged(DONE)).res.body).to.eql(shown);
    },
  },
  'docs/migration.md 1': {
    async run({ app, call, logged }) {
      answer(app, () => ({ token: 'x' }));
      const { headers } = await call('GET /');
      const { requestId, res } = await logged(DONE);
      expect(requestId).to.equal(headers.get('x-request-id'));
      expect(res.body).to.equal('{"token":"[REDACTED]"}');
    },
  },
  'README.md 2': {
    async run({ call }) {
      const reply = await call('POST /signup', {
        email: 'a@example.com',
        password: 'x'.repeat(12),
      });
      expect(reply.body).to.eql({ welcome: 'a@example.com' });
    },
  },
  'docs/configuration.md 1': {
    before() {
      const page = readFileSync(new URL('../../docs/configuration.md', import.meta.url), 'utf8');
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
  'docs/enrichers.md 1': {
    async run({ app, call }) {
      answer(app, currentContext);
      const as = (tenant) => call('GET /', undefined, { 'x-tenant': tenant });
      expect((await as('acme')).body).to.include({ tenantId: 't1', plan: 'paid' });
      expect((await as('other')).status).to.equal(404);
    },
  },
  'docs/production.md 1': {
    async run({ call, logged }) {
      await call('GET /', undefined, { 'x-forwarded-for': '192.0.2.1, 203.0.113.7, 10.1.2.3' });
      expect((await logged(DONE)).clientIp).to.equal('203.0.113.7');
    },
  },
  'docs/production.md 2': {
    endsItself: true,
    async run({ call, jobs, database, until }) {
      const { router } = await import('./dist/app.js');
      const { runLater } = await import('koa-lantern/scope');
      const { setTimeout: sleep } = await import('node:timers/promises');
      await jobs.enqueue('expire');
      await until(() => calls.length > 0);
      router.get('/slow', async (ctx) => {
        process.kill(process.pid, 'SIGTERM');
        await sleep(200);
        runLater(async () => calls.push((await database.executeSql('select 1 as n')).rows));
        ctx.body = 'done';
      });
      expect((await call('GET /slow')).body).to.equal('done');
      await until(() => calls.length > 1);
      expect(calls).to.eql([['expire'], [{ n: 1 }]]);
    },
  },
  'docs/queries.md 1': {
    run({ data, pagination }) {
      const category = { id: 1, title: 'Drinks' };
      expect(data).to.eql([{ id: 1, name: 'Tea', price: 3, categoryId: 1, category }]);
      expect(pagination.total_count).to.equal(1);
    },
  },
  'docs/recipes.md 1': {
    async run({ app, call }) {
      answer(app, (ctx) => {
        const { items } = (ctx.state.container.cradle.getSession().cart ??= { items: [] });
        return items.push({ sku: 'TEA' }) && items;
      });
      const cookies = (await call('GET /')).headers.getSetCookie();
      const cookie = cookies.map((each) => each.split(';')[0]).join('; ');
      expect((await call('GET /', undefined, { cookie })).body).to.have.length(2);
    },
  },
  'docs/recipes.md 2': { run: ({ owner }) => expect(owner).to.equal('t1/u1') },
  'docs/recipes.md 3': {
    async run({ call }) {
      const { body } = await call('POST /orders', { data: { sku: 'TEA' } });
      expect(body).to.deep.include({ code: 'SUC-INS-001', data: { id: '3', open: true } });
      expect(calls).to.eql([['add', { sku: 'TEA' }]]);
    },
  },
  'docs/telemetry.md 1': {
    before() {
      // Or the SDK would send these two to localhost.
      Object.assign(process.env, { OTEL_METRICS_EXPORTER: 'none', OTEL_LOGS_EXPORTER: 'none' });
    },
    async run({ call, logged, until }) {
      const { spanExporter } = await import('./dist/exporter.js');
      await call('GET /');
      const span = await until(() => spanExporter.getFinishedSpans()[0]);
      expect((await logged(DONE)).span_id).to.equal(span.spanContext().spanId);
    },
  },
  'docs/telemetry.md 2': {
    async run({ loggerProvider }) {
      const { exporter } = await import('./dist/exporter.js');
      (await import('koa-lantern/logging')).createLogger().info('sent');
      await loggerProvider.forceFlush();
      expect(exporter.getFinishedLogRecords().map(({ body }) => body)).to.eql(['sent']);
    },
  },
  'docs/units-of-work.md 1': {
    async run({ call }) {
      expect((await call('POST /orders', { sku: 'TEA' })).body).to.eql({ id: '3', open: true });
      expect(calls).to.eql([['expire'], ['add', { sku: 'TEA' }]]);
      expect(cache.size).to.equal(0);
    },
  },
  ...PACKAGE_TRIALS,
  ...LOGGING_TRIALS,
  ...VALIDATION_TRIALS,
};
