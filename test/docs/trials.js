// How each block of the manual is called, by its page and its number there. `run` gets the block's
// variables, and as `shown` the JSON that follows it. `before` prepares the app. A block with no trial
// is run too, and fails if it mounts something or has a function that was never called.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { currentContext } from 'koa-lantern/context';
import { cache, calls, container } from './dist/services.js';
import { LOGGING_TRIALS } from './logging-trials.js';
import { expectAsShown } from './shown.js';
import { VALIDATION_TRIALS } from './validation-trials.js';

const DONE = 'request completed';
const answer = (app, body) => app.use((ctx) => void (ctx.body = body(ctx)));
const withScope = async (app) => {
  app.use((await import('koa-lantern/scope')).requestScope(container));
};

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
  'packages/contracts/README.md 1': {
    async run({ call }) {
      const data = { name: 'Jam', price: 2 };
      const replies = [
        await call('POST /products', { data }, { 'idempotency-key': 'k1' }),
        await call('POST /products/query', { data: {} }),
        await call('POST /products/batch', { data: [{ operation: 'Insert', data }] }),
        await call('PUT /products', { data }),
        await call('GET /products/4'),
        await call('PATCH /products/4', { data: { price: 5 } }),
        await call('DELETE /products/4'),
      ];
      const codes = ['INS', 'RTV', 'BAT', 'UPS', 'RTV', 'UPD', 'DEL'];
      expect(replies.map(({ body }) => body.code)).to.eql(codes.map((code) => `SUC-${code}-001`));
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
    async run({ call }) {
      const fields = ['requestId', 'correlationId', 'requestTime', 'requestUrl', 'clientIp'];
      expect((await call('GET /')).body).to.have.all.keys(fields);
    },
  },
  'packages/errors/README.md 1': {
    run: async ({ call, shown }) => expectAsShown((await call('GET /')).body, shown),
  },
  'packages/jobs/README.md 1': {
    async run({ call, logged }) {
      expect((await call('POST /orders', { sku: 'TEA' })).status).to.equal(202);
      await logged('job completed');
      expect(calls.flat()).to.eql(['add', { sku: 'TEA' }, 'sendReceipt', '3']);
    },
  },
  'packages/logging/README.md 1': {
    async run({ fetch, logged, origin }) {
      await (await fetch(`${origin}/users/1/records?token=abc`)).text();
      const { service, req } = await logged(DONE);
      expect(service).to.equal('orders');
      expect(req.url).to.include('/users/1/records?token=[REDACTED]');
    },
  },
  'packages/openapi/README.md 1': {
    async run({ call }) {
      expect((await call('GET /openapi.json')).body.info).to.include({ title: 'Shop' });
      expect((await call('GET /docs')).body).to.include('<html');
    },
  },
  'packages/openapi/README.md 2': {
    async before(app) {
      const { router, showOrder } = await import('./dist/app.js');
      app.use(router.get('/orders', showOrder).routes());
    },
    run() {
      expect(JSON.parse(readFileSync('openapi.json', 'utf8')).paths).to.have.all.keys('/orders');
    },
  },
  'packages/openapi/README.md 3': {
    async run({ app, call }) {
      const { createOpenApiDocument } = await import('koa-lantern/openapi');
      const { paths } = createOpenApiDocument({ title: 'Shop', version: '1', app });
      expect(paths['/orders/{id}'].get.responses).to.include.keys('200', '404');
      expect((await call('GET /orders/1')).body).to.eql({ sku: 'TEA' });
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
        new URL('../../packages/redact/README.md', import.meta.url),
        'utf8',
      );
      const [, sent, masked] = /^redactor\.text\('(.*)'\); \/\/ (.*)$/m.exec(page);
      expect(redactor.text(sent)).to.equal(masked);
    },
  },
  'packages/result/README.md 1': {
    before: async (app) => app.use((await import('koa-lantern/errors')).errorHandler()),
    async run({ call }) {
      expect((await call('POST /orders/1/cancel')).body).to.eql({ id: '1', open: false });
      expect((await call('POST /orders/2/cancel')).body.detail).to.equal(
        'Order 2 has been shipped.',
      );
      expect((await call('POST /orders/3/cancel')).body.code).to.equal('ERR-NF-002');
    },
  },
  'packages/rules/README.md 1': {
    run({ result: { valid, errors } }) {
      expect([valid, errors.length]).to.eql([false, 1]);
      expect(errors[0]).to.include({
        field: 'Password',
        rule: 'password.minDigits',
        code: 'VAL-PWD-001',
      });
    },
  },
  'packages/rules/README.md 2': {
    async run({ translations }) {
      const { createValidator } = await import('koa-lantern/validate');
      const validator = createValidator({ type: 'object', required: ['nom'] }, { translations });
      const { error } = validator.validateSync({}, { culture: 'fr-CA' });
      expect(error.errors[0].message).to.equal('nom est obligatoire.');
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
  'packages/sql/README.md 1': {
    async run({ call, database }) {
      expect((await call('POST /notes')).status).to.equal(201);
      expect((await database.executeSql('select * from notes')).rows).to.have.length(2);
    },
  },
  ...LOGGING_TRIALS,
  ...VALIDATION_TRIALS,
};
