import { errorHandler } from '@koa-lantern/errors';
import { businessRule, ValidationError } from '@koa-lantern/result';
import { unitOfWork } from '@koa-lantern/scope';
import { expect } from 'chai';
import { contracts } from '../../src/index.js';
import { detailsOf, fieldsOf, memoryStore, SECRET, shop } from '../support.js';

const insert = (name, price = 1) => ({ operation: 'Insert', data: { name, price } });
const partial = { rollback_on_failure: false };

describe('a batch', () => {
  it('runs all four operations, named in any letter case', async () => {
    const { ask, store } = await shop();
    const data = [
      { ...insert('jam'), id: null },
      { operation: 'update', id: 2, data: { price: 5 } },
      { ...insert('oil'), operation: 'UPSERT' },
      { operation: 'Delete', id: 1, soft_delete: false },
      { operation: 'Delete', data: 3 },
    ];
    const { body } = await ask('POST', '/batch', { data });
    expect(body).to.include({ code: 'SUC-BAT-001', error: null });
    expect(body.info).to.include({ total_items: 5, success_count: 5, transactional: true });
    expect(body.data.map(({ code, record_id }) => `${code} ${record_id}`)).to.deep.equal([
      ...['SUC-INS-001 2', 'SUC-UPD-001 2', 'SUC-UPS-001 3', 'SUC-DEL-001 1', 'SUC-DEL-002 3'],
    ]);
    expect(store.names()).to.deep.equal(['jam']);
  });

  it('is all or nothing by default, and says which item failed', async () => {
    const { ask, store } = await shop();
    const data = [insert('jam'), insert('tea')];
    const { status, body } = await ask('POST', '/batch', { data, options: { show_error: true } });
    expect([status, body.code]).to.deep.equal([409, 'ERR-BIZ-002']);
    expect(body.error[0]).to.deep.include({ index: 1, data: data[1] });
    expect(body.info).to.include({ success_count: 0, failure_count: 2, transactional: true });
    expect(store.names()).to.deep.equal(['tea']);
  });

  it('lists all invalid items before it writes', async () => {
    const { ask, store } = await shop();
    const data = [insert('jam'), insert('oil', -1), null, { operation: 'Update', data: {} }];
    const reply = await ask('POST', '/batch', { data });
    expect(reply.body.error.map(({ index }) => index)).to.deep.equal([1, 2, 3]);
    expect([0, 1, 2].flatMap((entry) => fieldsOf(reply, entry))).to.deep.equal([
      ...['[1].data.price', '[2]', '[3].id'],
    ]);
    expect([reply.status, store.names()]).to.deep.equal([400, ['tea']]);
  });

  for (const above of [[contracts()], [contracts(), unitOfWork()]]) {
    it(`keeps the good items if partial, under ${above.at(-1).name}`, async () => {
      const { ask, store, emitted } = await shop({ above });
      const data = ['jam', 'tea', '', 'broken', 'oil'].map((name) => insert(name));
      const reply = await ask('POST', '/batch', { data, options: partial });
      expect(reply.body).to.include({ status_code: 200, code: 'SUC-BAT-002' });
      expect(reply.body.info).to.include({ success_count: 2, failure_count: 3 });
      expect(reply.body.data.map((it) => it.status_code)).to.deep.equal([201, 409, 400, 500, 201]);
      expect(reply.body.error.map(({ index }) => index)).to.deep.equal([1, 2, 3]);
      expect(fieldsOf(reply, 1)).to.deep.equal(['[2].data.name']);
      expect(reply.text).not.to.include('disk');
      expect(emitted.map(({ message }) => message)).to.deep.equal(['disk 7 is full']);
      expect(store.names()).to.deep.equal(['tea', 'jam', 'oil']);
    });
  }

  it("maps, redacts and places the store's errors", async () => {
    const invalid = new ValidationError([{ field: 'a', pointer: '/a', code: 'X', message: 'No.' }]);
    const store = {
      ...memoryStore(),
      upsert: ({ name }) => Promise.reject(name === 'a' ? invalid : new RangeError()),
    };
    const mapError = (error) =>
      error instanceof RangeError ? businessRule(`password=${SECRET}`) : undefined;
    const { ask } = await shop({ store, above: [contracts(), errorHandler({ mapError })] });
    const data = ['a', 'b'].map((name) => ({ ...insert(name), operation: 'Upsert' }));
    const reply = await ask('POST', '/batch', { data, options: partial });
    expect(fieldsOf(reply)).to.deep.equal(['[0].data.a']);
    expect(detailsOf(reply, 1).form_errors[0].message).to.equal('password=[REDACTED]');
  });

  it('holds to its limits', async () => {
    const { ask, store } = await shop({ maxBatchItems: 2, batchOperations: ['Insert'] });
    const fields = async (data) => fieldsOf(await ask('POST', '/batch', { data }));
    expect(await fields(['a', 'b', 'c'].map((name) => insert(name)))).to.deep.equal(['data']);
    expect(await fields([])).to.deep.equal(['data']);
    expect(await fields([{ operation: 'Delete', id: 1 }])).to.deep.equal(['[0].operation']);
    expect(store.names()).to.deep.equal(['tea']);
  });
});
