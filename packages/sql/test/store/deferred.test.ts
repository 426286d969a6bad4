import { runUnit } from '@koa-lantern/scope/internal';
import { createRecordStore } from '@koa-lantern/sql';
import { expect } from 'chai';
import { onEachDatabase } from '../../../../test/support/database.js';
import { createShop, inShop, products, thrownBy } from '../query/shop.js';

onEachDatabase('a deferred constraint', (target) => {
  let store;
  const run = (text) => target.database.executeSql(text);
  const pair = async () => (await run('select id from products where stock = 777')).rows;
  const inUnit = (work) => inShop(() => runUnit(work));
  beforeEach(async () => {
    await createShop(target.database);
    await run(`update products set stock = id;
      alter table products add unique (stock) deferrable initially deferred`);
    store = createRecordStore(target.database, products);
  });

  it("makes a store's duplicate a 409 at the commit, also from a savepoint", async () => {
    const write = async () => {
      for (const id of [1, 2]) await store.update(id, { stock: 777 });
    };
    for (const work of [write, () => runUnit(write, { mode: 'savepoint' })]) {
      expect(await thrownBy(inUnit(work))).to.include({ status: 409, code: 'ERR-BIZ-002' });
      expect(await pair()).to.eql([]);
    }
  });

  it('makes the deletion of a row in use a 409', async () => {
    await run(
      'alter table products add twin int references products deferrable initially deferred',
    );
    const { id } = await inShop(() => store.insert({ name: 'Wick', price: 1, state: 'new' }));
    await run(`update products set twin = ${id} where id = 1`);
    const error = await thrownBy(inUnit(() => store.delete(id, { soft: false })));
    expect(error).to.include({ status: 409, code: 'ERR-BIZ-003' });
    expect(error.cause.constraint).to.equal('products_twin_fkey');
  });

  it('may still be broken for a while', async () => {
    await inUnit(async () => {
      await store.update(1, { stock: 2 });
      await store.update(2, { stock: 777 });
    });
    expect(await pair()).to.eql([{ id: 2 }]);
  });

  it("leaves the error of the app's own SQL as it is, like an immediate one", async () => {
    const error = await thrownBy(inUnit(() => run('update products set stock = 777')));
    expect([error.code, error.status]).to.eql(['23505', undefined]);
  });
});
