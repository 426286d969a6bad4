import { runWithContext } from '@koa-lantern/context';
import { runUnit } from '@koa-lantern/scope/internal';
import { createRecordStore, defineQueryProfile } from '@koa-lantern/sql';
import { expect } from 'chai';
import { onEachDatabase } from '../../../../test/support/database.js';
import {
  categories,
  createShop,
  faultOf,
  inShop,
  products,
  productsWith,
  thrownBy,
  where,
} from '../query/shop.js';

onEachDatabase('createRecordStore', (target) => {
  let store;
  beforeEach(async () => {
    await createShop(target.database);
    store = createRecordStore(target.database, products);
  });
  const test = (title, work) => it(title, () => inShop(work));
  const stored = async (id) =>
    (await target.database.executeSql('select xmin::text, * from products where id = $1', [id]))
      .rows[0];
  const byName = () =>
    createRecordStore(target.database, products, { upsertKey: ['shop', 'name'] });

  test('inserts for the ambient tenant, and gives what may be selected', async () => {
    const seenAt = '2026-03-04T05:06:07.123456Z';
    const data = { name: 'Wick', price: 0.5, state: 'used', sold: true, stock: null, seenAt };
    const { id, record } = await inShop(() => store.insert(data), 'south');
    expect(record).to.eql({ ...data, id, since: null, categoryId: null });
    expect(await inShop(() => store.get(String(id)), 'south')).to.eql(record);
    expect(await store.get(id)).to.equal(undefined);
    expect((await store.query({ search: 'lamp' })).recordCount).to.equal(2);
  });

  test('names the fields that change, and writes nothing if none does', async () => {
    const { changed, record } = await store.update(1, { name: 'lamp', price: 19.99, stock: null });
    expect(changed).to.eql(['name', 'stock']);
    expect(record).to.include({ name: 'lamp', stock: null });
    const before = await stored(1);
    const same = { price: 19.991, state: 'new', seenAt: '2026-01-02T05:04:05.000006+02:00' };
    expect(await store.update(1, same)).to.eql({ id: 1, record, changed: [] });
    expect((await store.update(1, {})).changed).to.eql([]);
    expect(await stored(1)).to.eql(before);
  });

  test("finds no record that is deleted, another's, or impossible", async () => {
    const before = [await stored(6), await stored(7)];
    for (const id of [6, 7, 99, 2 ** 40, 1.5, 'one', '1 ', '\0', '', null]) {
      expect(await store.get(id)).to.equal(undefined);
      expect(await store.update(id, { price: 9 })).to.equal(undefined);
      expect(await store.delete(id)).to.equal(undefined);
      expect(await store.delete(id, { soft: false })).to.equal(undefined);
    }
    for (const id of [6, 7, 99]) expect(await store.upsert({ id, price: 9 })).to.equal(undefined);
    expect((await thrownBy(byName().upsert({ name: 'Gone', price: 9 }))).status).to.equal(409);
    expect([await stored(6), await stored(7)]).to.eql(before);
  });

  test('answers an upsert alike, whether or not another tenant has its key', async () => {
    const store = createRecordStore(target.database, products, { upsertKey: ['stock'] });
    await target.database.executeSql('update products set stock = 70 where id = 7');
    for (const stock of [70, 71]) {
      expect((await thrownBy(store.upsert({ stock, name: 'Lamp', price: 1 }))).status).to.equal(
        409,
      );
    }
  });

  test('checks no value against a row that a sub-query hides', async () => {
    const rowFilter = () => [where('categoryId', 'InSubQuery', { relation: 'category' })];
    const filed = createRecordStore(target.database, productsWith({ rowFilter }));
    const data = { name: 'x'.repeat(21) };
    for (const id of [4, 5, 99]) expect(await filed.update(id, data)).to.equal(undefined);
    expect(await faultOf(filed.update(1, data))).to.include({ field: 'name' });
  });

  test('lets no write put a row outside the row filter', async () => {
    const rowFilter = () => [where('price', 'Lt', 20)];
    const cheap = createRecordStore(target.database, productsWith({ rowFilter }));
    expect((await thrownBy(cheap.insert({ name: 'Dear', price: 20 }))).status).to.equal(403);
    expect((await thrownBy(cheap.update(1, { price: 20 }))).status).to.equal(403);
    expect((await thrownBy(cheap.upsert({ id: 1, price: 20 }))).status).to.equal(403);
    expect([(await stored(1)).price, await stored(8)]).to.eql(['19.99', undefined]);
  });

  test('upserts by the key, or by stated fields', async () => {
    expect(await store.upsert({ id: 1, price: 2 })).to.include({ id: 1, inserted: false });
    expect(await store.upsert({ name: 'New', price: 2 })).to.include({ id: 8, inserted: true });
    expect(await byName().upsert({ name: 'New', price: 3 })).to.include({ id: 8, inserted: false });
    expect(await byName().upsert({ name: 'Foreign', price: 3 })).to.include({ inserted: true });
    expect(await faultOf(byName().upsert({ price: 3 }))).to.include({ field: 'name' });
  });

  test('inserts once for upserts that come together', async () => {
    const upserts = [1, 2, 3, 4, 5, 6].map((price) => byName().upsert({ name: 'Race', price }));
    const results = await Promise.all(upserts);
    expect(results.filter(({ inserted }) => inserted)).to.have.length(1);
    expect(new Set(results.map(({ id }) => id)).size).to.equal(1);
  });

  test('deletes softly if it can, and for good if it may', async () => {
    expect(await store.delete(1)).to.eql({ soft: true });
    expect((await stored(1)).deleted_at).to.be.a('date');
    expect(await store.delete(2, { soft: false })).to.eql({ soft: false });
    expect(await stored(2)).to.equal(undefined);
    const careful = createRecordStore(target.database, products, { hardDelete: false });
    expect((await thrownBy(careful.delete(3, { soft: false }))).status).to.equal(403);
    const plain = createRecordStore(target.database, categories);
    expect((await thrownBy(plain.delete(3, { soft: true }))).code).to.equal('ERR-BIZ-001');
    expect((await thrownBy(plain.delete(2))).code).to.equal('ERR-BIZ-003');
  });

  for (const [data, code] of [
    [{ shop: 'south' }, 'VAL-GEN-015'],
    [{ id: 50 }, 'VAL-GEN-015'],
    [{ price: '1' }, 'VAL-DTY-003'],
    [{ price: null }, 'VAL-GEN-001'],
    [{ price: -1 }, 'VAL-GEN-017'],
    [{ price: 1e6 }, 'VAL-GEN-017'],
    [{ name: 'x'.repeat(21) }, 'VAL-GEN-017'],
    [{ stock: 40_000 }, 'VAL-GEN-017'],
    [{ categoryId: 404 }, 'VAL-GEN-008'],
  ]) {
    test(`names the field of ${JSON.stringify(data)}`, async () => {
      const whole = { name: 'Fine', price: 1, ...data };
      const fault = { field: Object.keys(data)[0], code };
      expect(await faultOf(store.insert(whole))).to.include(fault);
      expect(await faultOf(store.update(1, whole))).to.include(fault);
    });
  }

  test('leaves a unit of work usable after a refusal, and rolls back with it', async () => {
    const failure = await thrownBy(
      runUnit(async () => {
        const { code, message } = await thrownBy(store.insert({ name: 'Lamp', price: 1 }));
        expect([code, /products|constraint/.test(message)]).to.eql(['ERR-BIZ-002', false]);
        expect(await faultOf(store.insert({ price: 1 }))).to.include({ field: 'name' });
        await faultOf(store.update(1, { price: 1e6 }));
        await store.update(1, { price: 1 });
        throw new Error('undo');
      }),
    );
    expect(failure.message).to.equal('undo');
    expect((await stored(1)).price).to.equal('19.99');
  });

  it('keeps records to their owner, with exact large numbers', async () => {
    await target.database.executeSql(`create table notes (
      id uuid primary key default gen_random_uuid(), author int2, big int8, exact numeric, gone bool)`);
    const profile = defineQueryProfile({
      table: 'notes',
      fields: { id: 'uuid', author: 'integer', big: 'bigint', exact: 'decimal', gone: 'boolean' },
      ...{ select: ['big', 'exact'], write: ['big', 'exact'], owner: 'author', softDelete: 'gone' },
    });
    const notes = createRecordStore(target.database, profile);
    const as = (id, work) => runWithContext({ user: { id } }, work);
    const data = { big: '9007199254740993', exact: '0.10000000000000000001' };
    const { id } = await as('7', () => notes.insert(data));
    expect(await as('7', () => notes.get(id))).to.eql(data);
    expect(await as('7', () => notes.get('no uuid'))).to.equal(undefined);
    expect(await as('70000', () => notes.get(id))).to.equal(undefined);
    expect((await thrownBy(notes.get(id))).status).to.equal(401);
    expect(await as('7', () => notes.delete(id))).to.eql({ soft: true });
    expect(await as('7', () => notes.get(id))).to.equal(undefined);
  });

  it('refuses bad options at creation', () => {
    const create = (options) => () => createRecordStore(target.database, products, options);
    expect(create({ upsertKey: ['cost'] })).to.throw('must list writable fields');
    expect(create({ soft: true })).to.throw('no option "soft"');
    expect(() => createRecordStore(Promise.resolve(), products)).to.throw('openDatabase()');
  });
});
