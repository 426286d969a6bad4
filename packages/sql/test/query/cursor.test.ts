import { defineQueryProfile, runQuery } from '@koa-lantern/sql';
import { expect } from 'chai';
import { onEachDatabase } from '../../../../test/support/database.js';
import { createShop, faultOf, inShop, products, productsWith, watched, where } from './shop.js';

onEachDatabase('cursors', (target) => {
  beforeEach(() => createShop(target.database));
  const page = (query, cursor = null, profile = products) =>
    inShop(() =>
      runQuery(target.database, profile, { ...query, pagination: { cursor, page_size: 2 } }),
    );

  async function walk(query, profile?, between = async () => {}) {
    const rows = [];
    let cursor = null;
    do {
      const { data, pagination } = await page(query, cursor, profile);
      rows.push(...data);
      cursor = pagination.next_cursor;
      await between();
    } while (cursor !== null);
    return rows;
  }

  it('neither repeats nor skips a row while others are inserted before it', async () => {
    const insert = () =>
      target.database.executeSql(`insert into products (name, price)
        select 'n' || max(id), 0 from products`);
    const rows = await walk({ sort: [{ field: 'price' }] }, products, insert);
    expect(rows.map(({ id }) => id)).to.eql([5, 3, 4, 1, 2]);
  });

  it('takes the same filters with their keys in another order, or with nulls', async () => {
    const { pagination } = await page({ filters: [{ field: 'name', operator: 'IsNotNull' }] });
    const filters = [{ value: null, operator: 'IsNotNull', field: 'name' }];
    const { data } = await page({ filters }, pagination.next_cursor);
    expect(data.map(({ id }) => id)).to.eql([3, 4]);
  });

  for (const type of ['Left', 'Right', 'Cross']) {
    it(`walks a ${type} join`, async () => {
      const sort = [{ field: 'category.title', direction: 'Desc' }];
      const query = { joins: [{ relation: 'category', type }], sort };
      const { data } = await inShop(() => runQuery(target.database, products, query));
      expect(await walk(query)).to.eql(data);
    });
  }

  it('refuses the cursor of another query, and a changed one', async () => {
    const query = { sort: [{ field: 'price' }] };
    const cursor = (await page(query)).pagination.next_cursor;
    const [mark] = JSON.parse(Buffer.from(cursor, 'base64url').toString());
    const forged = (...values) =>
      Buffer.from(JSON.stringify([mark, ...values])).toString('base64url');
    for (const [other, text] of [
      [{ sort: [{ field: 'price', direction: 'Desc' }] }, cursor],
      [{ ...query, filters: [where('id', 'Gt', 1)] }, cursor],
      [query, `${cursor}!`],
      [query, forged('cheap', '1')],
      [query, forged('1', null)],
      [query, forged({}, '1')],
    ]) {
      expect((await faultOf(page(other, text))).field).to.equal('pagination.cursor');
    }
  });

  it('holds a field that cannot be selected only when encrypted', async () => {
    const query = { sort: [{ field: 'cost', direction: 'Desc' }] };
    expect((await faultOf(page(query))).message).to.include('Use page');
    const [sealed, other] = ['a', 'b'].map((c) => productsWith({ cursorSecret: c.repeat(32) }));
    const cursor = (await page(query, null, sealed)).pagination.next_cursor;
    expect(Buffer.from(cursor, 'base64url').includes('7.77')).to.equal(false);
    expect((await faultOf(page(query, cursor, other))).field).to.equal('pagination.cursor');
    const rows = await walk(query, sealed);
    expect(rows.map(({ id }) => id)).to.eql([2, 1, 5, 4, 3]);
    expect(rows[0]).not.to.have.property('cost');
  });

  it('reads a deep page from the index, with nulls, ties and mixed directions', async () => {
    await target.database.executeSql(`
      create table deep as select n as id, nullif(n % 4, 0) as a, n % 7 as b
        from generate_series(1, 20000) n;
      create index on deep (a, b desc, id desc); analyze deep`);
    const deep = defineQueryProfile({
      table: 'deep',
      fields: { id: 'integer', a: { type: 'integer', nullable: true }, b: 'integer' },
      ...{ select: ['id', 'a', 'b'], sort: ['a', 'b'], limits: { maxPageSize: 9000 } },
    });
    const sort = [{ field: 'a' }, { field: 'b', direction: 'Desc' }];
    const { database, statements } = watched(target.database);
    const ask = (cursor, page_size) =>
      runQuery(database, deep, { sort, pagination: { cursor, page_size } });
    await ask((await ask(null, 9000)).pagination.next_cursor, 10);
    const { sql, parameters } = statements.at(-1);
    const { rows } = await database.executeSql(`explain (analyze, format json) ${sql}`, parameters);
    const most = (node) =>
      Math.max(
        node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0),
        ...(node.Plans ?? []).map(most),
      );
    expect(most(rows[0]['QUERY PLAN'][0].Plan)).to.be.at.most(50);
  });
});
