// The trials of the blocks in the packages' READMEs. See trials.js.
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { currentContext } from 'koa-lantern/context';
import { calls, container } from './dist/services.js';
import { expectAsShown } from './shown.js';

export const DONE = 'request completed';
export const answer = (app, body) => app.use((ctx) => void (ctx.body = body(ctx)));
const withScope = async (app) => {
  app.use((await import('koa-lantern/scope')).requestScope(container));
};

export const PACKAGE_TRIALS = {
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
};
