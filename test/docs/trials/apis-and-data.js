// The trials of the blocks in the reference of validation, contracts, SQL and jobs. See index.js.
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { calls } from '../dist/services.js';
import { expectAsShown } from './support.js';

export const API_AND_DATA_TRIALS = {
  'docs/idempotency.md 1': {
    async run({ call }) {
      const order = () => call('POST /orders', { sku: 'TEA' }, { 'idempotency-key': 'k1' });
      const [first, retry] = [await order(), await order()];
      expect(retry.body).to.eql(first.body);
      expect(retry.headers.get('idempotent-replayed')).to.equal('true');
      expect(calls).to.eql([['add', { sku: 'TEA' }]]);
    },
  },
  'docs/queries.md 1': {
    run({ data, pagination, shown }) {
      const category = { id: 1, title: 'Drinks' };
      expect(data).to.eql([{ id: 1, name: 'Tea', price: 3, categoryId: 1, category }]);
      expect(shown).to.eql(data);
      expect(pagination.total_count).to.equal(1);
    },
  },
  'docs/schemas.md 1': {
    run({ Slug }) {
      expect(['a-1', 'A 1'].map((text) => Slug.validateSync(text).ok)).to.eql([true, false]);
    },
  },
  'docs/schemas.md 2': {
    async run({ Booking }) {
      const { createValidator } = await import('koa-lantern/validate');
      const { error } = await createValidator(Booking).validate({ start: 2, end: 1 });
      expect(error.errors[0]).to.include({
        code: 'BOOKING-001',
        message: 'end must be after start.',
      });
    },
  },
  'docs/schemas.md 3': {
    async run({ rules }) {
      const { createValidator } = await import('koa-lantern/validate');
      const validator = createValidator({ title: 'SKU', shop: { prefix: 'A-' } }, { rules });
      expect(validator.validateSync('A-1').ok).to.equal(true);
      expect(validator.validateSync('B-1').error.errors[0].message).to.equal(
        'SKU must start with A-.',
      );
    },
  },
  'docs/standard-schema.md 1': {
    async run({ call }) {
      expect((await call('GET /articles?page=2&tag=koa')).body).to.eql({ page: 2, tag: ['koa'] });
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
  'packages/jobs/README.md 1': {
    async run({ call, logged }) {
      expect((await call('POST /orders', { sku: 'TEA' })).status).to.equal(202);
      await logged('job completed');
      expect(calls.flat()).to.eql(['add', { sku: 'TEA' }, 'sendReceipt', '3']);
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
      const { router, showOrder } = await import('../dist/app.js');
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
  'packages/sql/README.md 1': {
    async run({ call, database }) {
      expect((await call('POST /notes')).status).to.equal(201);
      expect((await database.executeSql('select * from notes')).rows).to.have.length(2);
    },
  },
  'packages/validate/README.md 1': {
    async run({ call }) {
      await call('POST /orders', { sku: 'tea' });
      expect(calls).to.eql([['add', { sku: 'TEA', quantity: 1 }]]);
    },
  },
  'packages/validate/README.md 2': {
    async run({ call, shown }) {
      expectAsShown((await call('POST /orders', { sku: 'TEA', quantity: 0 })).body, shown);
      await call('POST /orders', { sku: 'TEA' });
      expect(calls).to.eql([['add', { sku: 'TEA', quantity: 1 }]]);
    },
  },
  'packages/validate/README.md 3': {
    run: () => expect(calls).to.eql([['book', { start: 1, end: 2 }, []]]),
  },
};
