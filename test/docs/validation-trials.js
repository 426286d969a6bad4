// The trials of the blocks about validation. See trials.js.
import { expect } from 'chai';
import { calls } from './dist/services.js';
import { expectAsShown } from './shown.js';

export const VALIDATION_TRIALS = {
  'README.md 3': {
    run: async ({ call }) => expect((await call('GET /orders?page=2')).body).to.eql({ page: 2 }),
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
  'docs/standard-schema.md 1': {
    async run({ call }) {
      expect((await call('GET /articles?page=2&tag=koa')).body).to.eql({ page: 2, tag: ['koa'] });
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
};
