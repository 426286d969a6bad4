import { descriptionsOf } from '@koa-lantern/shared';
import { businessRule, fail, ok, ValidationError } from '@koa-lantern/result';
import { unitOfWork } from '@koa-lantern/scope';
import { createValidator } from '@koa-lantern/validate';
import { expect } from 'chai';
import { serve } from '../../../../test/support/http.js';
import { contracts, operations, respond } from '../../src/index.js';
import { call, fieldsOf, memoryStore, ProductInput, shop } from '../support.js';

const tea = { id: 1, name: 'tea', price: 3, stock: 1 };

describe('operations', () => {
  it('inserts, with defaults, and gets', async () => {
    const { ask } = await shop();
    const { status, body } = await ask('POST', '/', { data: { name: 'jam', price: 2 } });
    expect([status, body.status_code, body.code]).to.deep.equal([201, 201, 'SUC-INS-001']);
    expect(body).to.include({ success: true, pagination: null, error: null });
    expect(body.data.stock).to.equal(7);
    expect(body.info).to.include({ record_id: '2', operation_type: 'Insert' });
    expect(body.info.insert_ms).to.be.within(0, body.info.total_ms);
    const got = await ask('GET', '/1', undefined, { 'accept-language': 'id' });
    expect(got.body).to.deep.include({ code: 'SUC-RTV-001', data: tea });
    expect(got.body.message).to.equal('Data berhasil diambil.');
    expect((await ask('GET', '/9')).body.code).to.equal('ERR-NF-002');
    expect(fieldsOf(await ask('GET', '/x'))).to.deep.equal(['id']);
  });

  it('queries', async () => {
    const { ask } = await shop();
    const { body } = await ask('POST', '/query', {});
    expect(body).to.deep.include({ code: 'SUC-RTV-001', data: [tea] });
    expect(body.info).to.include({ query_ms: 1.5, count_ms: 0.5, record_count: 1 });
    expect(body.pagination.total_count).to.equal(1);
    const none = await ask('POST', '/query', { data: { search: 'zz' } });
    expect(none.body).to.deep.include({ code: 'SUC-RTV-002', data: [] });
  });

  it("keeps the paths of the store's errors, also of a column named data", async () => {
    const errors = [{ field: 'data.a', pointer: '/data/a', code: 'X', message: 'No.' }];
    const store = { ...memoryStore(), query: () => Promise.reject(new ValidationError(errors)) };
    const { ask } = await shop({ store });
    expect(fieldsOf(await ask('POST', '/query', {}))).to.deep.equal(['data.a']);
  });

  it('updates only what was sent', async () => {
    const { ask } = await shop();
    const { body } = await ask('PATCH', '/1', { id: null, data: { price: 4 }, options: null });
    expect(body).to.deep.include({ code: 'SUC-UPD-001', data: { ...tea, price: 4 } });
    expect(body.info.fields_changed).to.deep.equal(['price']);
    expect((await ask('PATCH', '/', { id: 1, data: { price: 4 } })).body.code).to.equal(
      'SUC-UPD-002',
    );
    expect(fieldsOf(await ask('PATCH', '/1', { data: { price: -1 } }))).to.deep.equal(['price']);
    expect((await ask('PATCH', '/9', { data: {} })).status).to.equal(404);
  });

  it('wants one id', async () => {
    const { ask, store } = await shop();
    expect(fieldsOf(await ask('PATCH', '/1', { id: 2, data: {} }))).to.deep.equal(['id']);
    expect(fieldsOf(await ask('PATCH', '/', { data: {} }))).to.deep.equal(['id']);
    expect(fieldsOf(await ask('DELETE', '/1', { data: 2 }))).to.deep.equal(['data']);
    expect(fieldsOf(await ask('DELETE', '/'))).to.deep.equal(['data']);
    expect(store.names()).to.deep.equal(['tea']);
  });

  it('upserts', async () => {
    const { ask } = await shop();
    const upsert = async (name) =>
      (await ask('POST', '/upsert', { data: { name, price: 9 } })).body;
    const [added, changed] = [await upsert('jam'), await upsert('tea')];
    expect([added.code, added.status_code]).to.deep.equal(['SUC-UPS-001', 200]);
    expect([changed.code, changed.info.was_inserted]).to.deep.equal(['SUC-UPS-002', false]);
  });

  for (const [path, body, code] of [
    ['/1', undefined, 'SUC-DEL-002'],
    ['/1', { soft_delete: true }, 'SUC-DEL-002'],
    ['/', { data: 1, soft_delete: false }, 'SUC-DEL-001'],
    ['/1?soft_delete=false', undefined, 'SUC-DEL-001'],
    ['/1?soft_delete=false', { soft_delete: true }, 'VAL-001'],
    ['/1', { softDelete: true }, 'VAL-001'],
    ['/1', '{"soft_delete":', 'ERR-REQ-001'],
    ['/1', `{"soft_delete":true${' '.repeat(20_000)}}`, 'ERR-HTTP-413'],
    ['/9', undefined, 'ERR-NF-002'],
  ]) {
    it(`answers DELETE ${path} ${JSON.stringify(body ?? '').slice(0, 30)} with ${code}`, async () => {
      const { ask, store } = await shop();
      expect((await ask('DELETE', path, body)).body.code).to.equal(code);
      expect(store.names()).to.have.length(code.startsWith('SUC') ? 0 : 1);
    });
  }

  it('undoes a hard delete where a soft one was asked for', async () => {
    const inner = memoryStore();
    const store = { ...inner, delete: (id) => inner.delete(id, { soft: false }) };
    const { ask, emitted } = await shop({ store });
    expect((await ask('DELETE', '/1', { soft_delete: true })).status).to.equal(500);
    expect([emitted[0].code, store.names()]).to.deep.equal(['LANTERN_NO_SOFT_DELETE', ['tea']]);
  });

  it('works without contracts(), and rolls a refused write back', async () => {
    const { ask, store } = await shop({ above: [] });
    const codeOf = async (name) => (await ask('POST', '/', { data: { name, price: 1 } })).body.code;
    expect(await codeOf('tea')).to.equal('ERR-BIZ-002');
    expect(await codeOf('broken')).to.equal('ERR-SRV-001');
    expect(await codeOf('')).to.equal('VAL-001');
    expect(store.names()).to.deep.equal(['tea']);
  });

  it("joins the request's unit of work", async () => {
    const veto = (_ctx, next) => next().then(() => Promise.reject(businessRule()));
    const { first, store } = await shop({ above: [contracts(), unitOfWork(), veto] });
    expect([first.status, store.names()]).to.deep.equal([422, []]);
  });

  it('sends the replies that it describes', async () => {
    const { ask, first } = await shop();
    const product = operations(memoryStore(), { data: ProductInput });
    const items = [{ operation: 'Upsert', data: { name: 'a', price: 1 } }, { operation: 'x' }];
    const replies = {
      insert: first,
      query: await ask('POST', '/query', {}),
      get: await ask('GET', '/1'),
      update: await ask('PATCH', '/1', { data: {} }),
      upsert: await ask('POST', '/upsert', { data: { name: 'a', price: 1 } }),
      batch: await ask('POST', '/batch', { data: items, options: { rollback_on_failure: false } }),
      delete: await ask('DELETE', '/1'),
    };
    for (const [name, { status, body }] of Object.entries(replies)) {
      const [description] = descriptionsOf(product[name]);
      const checked = createValidator(description.replies[status].schema).validateSync(body);
      expect(checked.error?.errors, name).to.equal(undefined);
      expect(description.request).to.include.keys(name === 'get' ? 'params' : 'body');
    }
  });

  it('refuses bad arguments', () => {
    expect(() => operations({}, { data: ProductInput })).to.throw(/"store"/);
    expect(() => operations(memoryStore(), {})).to.throw(/"data"/);
    const options = { data: ProductInput, batchOperations: [] };
    expect(() => operations(memoryStore(), options)).to.throw(/"batchOperations"/);
  });
});

describe('respond', () => {
  const answerOf = async (...stack) => (await call((await serve(...stack)).url, 'GET')).body;

  it('works with no other middleware', async () => {
    const body = await answerOf((ctx) => respond.query(ctx, () => ({ data: [tea] })));
    expect(body.info).to.include({ record_count: 1, count_ms: null, has_next_page: false });
  });

  it('opens results', async () => {
    const inserting = (outcome) => (ctx) => respond.insert(ctx, async () => outcome);
    const body = await answerOf(contracts(), inserting(ok({ id: 1, record: tea })));
    expect(body).to.deep.include({ status_code: 201, data: tea });
    const refused = await answerOf(contracts(), inserting(fail(businessRule('Closed.'))));
    expect([refused.message, refused.info.operation_type]).to.deep.equal(['Closed.', 'Insert']);
  });

  it('runs a batch', async () => {
    const data = [1, 2].map((id) => ({ operation: 'Delete', id }));
    const request = { data, options: { rollback_on_failure: false } };
    const body = await answerOf((ctx) =>
      respond.batch(ctx, request, ({ id }) => (id === 1 ? { soft: false } : undefined)),
    );
    expect(body.data.map(({ code }) => code)).to.deep.equal(['SUC-DEL-001', 'ERR-NF-002']);
  });
});
