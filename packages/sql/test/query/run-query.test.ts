import { runQuery } from '@koa-lantern/sql';
import { expect } from 'chai';
import { onEachDatabase } from '../../../../test/support/database.js';
import { call, categories, createShop, inShop, products, watched, where } from './shop.js';

onEachDatabase('runQuery', (target) => {
  before(() => createShop(target.database));
  const run = (query, profile = products) =>
    inShop(() => runQuery(target.database, profile, query));
  const rows = async (query, profile?) => (await run(query, profile)).data;
  const ids = async (query, profile?) => (await rows(query, profile)).map(({ id }) => id);

  it('gives the selectable fields as JSON values, and the page', async () => {
    const { data, pagination, recordCount } = await run({ pagination: { page_size: 1 } });
    expect(data).to.eql([
      {
        ...{ id: 1, name: 'Lamp', price: 19.99, stock: 3, state: 'new', sold: false },
        ...{ since: '2024-02-29', seenAt: '2026-01-02T03:04:05.000006Z', categoryId: 1 },
      },
    ]);
    expect(recordCount).to.equal(1);
    expect(pagination).to.eql({
      ...{ page: 1, page_size: 1, total_count: 5, total_pages: 5, has_next_page: true },
    });
  });

  it('counts past the last page, and not at all when told so', async () => {
    expect((await run({ pagination: { page: 9 } })).pagination.total_count).to.equal(5);
    const { pagination, countMs } = await run({ pagination: { include_total: false } });
    expect([pagination.total_count, countMs]).to.eql([null, null]);
  });

  it('reads null as absent', async () => {
    const pagination = { page: 2, page_size: 4, cursor: null };
    expect(await ids({ filters: null, search: null, sort: null, pagination })).to.eql([5]);
  });

  for (const [filter, expected] of [
    [where('name', 'CONTAINS', '%'), [3]],
    [where('name', 'contains', '_'), [4]],
    [where('name', 'EndsWith', '\\c'), [4]],
    [where('name', 'EndsWith', '\\'), []],
    [where('name', 'StartsWith', 'L'), [1]],
    [where('name', 'In', ['a_b\\c', '","Lamp', 'NULL']), [4]],
    [where('state', 'In', ['used']), [2, 4]],
    [where('since', 'Eq', '2024-02-29'), [1]],
    [where('seenAt', 'Eq', '2026-01-02T04:04:05.000006+01:00'), [1]],
    [where('price', 'Between', [5, 19.99]), [1, 3, 4]],
    [where('categoryId', 'InSubQuery', { relation: 'category' }), [1, 2, 3]],
    [
      where('categoryId', 'InSubQuery', {
        ...{ relation: 'category', field: 'id', filters: [where('title', 'Eq', 'Oil')] },
      }),
      [3],
    ],
    [where('state', 'InSubQuery', { relation: 'category', field: 'title' }), []],
  ]) {
    it(`filters by ${JSON.stringify(filter)}`, async () => {
      expect(await ids({ filters: [filter] })).to.eql(expected);
    });
  }

  it('searches in any letter case, with no wildcards', async () => {
    expect(await ids({ search: ' LAMP ' })).to.eql([1, 2]);
    expect(await ids({ search: '%' })).to.eql([3]);
  });

  it('computes columns, and sorts by them', async () => {
    const [name, price, stock] = ['name', 'price', 'stock'].map((field) => ({ field }));
    const level = {
      case: [{ when: [where('stock', 'Gt', 0)], then: call('Lower', { value: 'IN' }) }],
      else: { value: null },
    };
    const select = Object.entries({
      worth: call('Multiply', price, stock),
      half: call('Divide', stock, { value: 2 }),
      wide: call('Subtract', call('Add', stock, { value: 2 ** 31 }), { value: 0.5 }),
      near: call('Round', price, { value: 1 }),
      label: call('Concat', call('Upper', name), { value: ': ' }, price, { field: 'state' }),
      level,
    }).map(([as, expression]) => ({ as, expression }));
    const query = { select, filters: [where('id', 'Lte', 2)], sort: [{ field: 'worth' }] };
    expect(await rows(query)).to.eql([
      {
        worth: 0,
        half: 0,
        wide: 2147483647.5,
        near: 40,
        label: 'BIG LAMP: 40.00used',
        level: null,
      },
      {
        worth: 59.97,
        half: 1.5,
        wide: 2147483650.5,
        near: 20,
        label: 'LAMP: 19.99new',
        level: 'in',
      },
    ]);
  });

  it("keeps callers' text out of the SQL", async () => {
    const { database, statements } = watched(target.database);
    const text = `'"; marker $1 --`;
    const query = {
      select: [{ as: text, expression: { value: text } }],
      filters: [where('name', 'Neq', text), where('name', 'NotIn', [text])],
      sort: [{ field: text }],
    };
    const queries = { [text]: query, found: { search: text } };
    const { data } = await inShop(() => runQuery(database, products, { queries }));
    expect(data[text].data[0]).to.eql({ [text]: text });
    expect(statements.map(({ sql }) => sql).join())
      .to.include('select')
      .but.not.include('marker');
  });

  const pairs = async (type) => {
    const query = { joins: [{ relation: 'category', type }], select: ['id', 'category.id'] };
    return (await rows(query)).map((row) => `${row.id}:${row['category.id']}`).join(' ');
  };

  it('holds the row filters of both sides in every join', async () => {
    expect(await pairs('Inner')).to.equal('1:1 2:1 3:2');
    expect(await pairs('Left')).to.equal('1:1 2:1 3:2 4:null 5:null');
    expect(await pairs('Right')).to.equal('1:1 2:1 3:2 null:3');
    const all = [1, 2, 3, 4, 5].flatMap((id) => [1, 2, 3].map((other) => `${id}:${other}`));
    expect(await pairs('Cross')).to.equal(all.join(' '));
  });

  it('holds the row filter in a sub-query', async () => {
    const filters = [where('id', 'InSubQuery', { relation: 'products' })];
    expect(await ids({ filters }, categories)).to.eql([1, 2]);
  });

  it('joins on from a joined relation, and filters and sorts by it', async () => {
    const query = {
      joins: [{ relation: 'category' }, { relation: 'category.products' }],
      select: ['category.products.name'],
      filters: [where('id', 'Eq', 1), where('category.title', 'Eq', 'Lamps')],
      sort: [{ field: 'category.products.price', direction: 'Desc' }],
    };
    expect((await rows(query)).flatMap(Object.values)).to.eql(['Big lamp', 'Lamp']);
  });

  it('nests includes, under their row filters', async () => {
    const category = { relation: 'category', select: ['title'] };
    const sort = [{ field: 'price', direction: 'Desc' }];
    const includes = [
      { relation: 'products', select: ['id'], sort, limit: 1, includes: [category] },
    ];
    expect(await rows({ select: ['title'], includes }, categories)).to.eql([
      { title: 'Lamps', products: [{ id: 2, category: { title: 'Lamps' } }] },
      { title: 'Oil', products: [{ id: 3, category: { title: 'Oil' } }] },
      { title: 'Empty', products: [] },
    ]);
    const found = await rows({ includes: [{ ...category, filters: [where('id', 'Neq', 2)] }] });
    const lamps = { title: 'Lamps' };
    expect(found.map((row) => row.category)).to.eql([lamps, lamps, null, null, null]);
  });

  it('groups, with the five aggregates', async () => {
    const aggregates = [
      { function: 'count', as: 'n' },
      { function: 'Count', field: 'stock', as: 'stocked' },
      { function: 'Sum', field: 'stock', as: 'sum' },
      { function: 'Avg', field: 'price', as: 'mean' },
      { function: 'Min', field: 'price', as: 'least' },
      { function: 'Max', field: 'seenAt', as: 'last' },
    ];
    const query = { group_by: ['state'], aggregates, sort: [{ field: 'n' }] };
    const { data, pagination } = await run({ ...query, pagination: { page_size: 1 } });
    expect(data).to.eql([
      { state: 'used', n: 2, stocked: 1, sum: 0, mean: 22.5, least: 5, last: null },
    ]);
    expect(pagination.total_count).to.equal(2);
    const [large, ...rest] = await rows({ ...query, having: [where('n', 'Gt', 2)] });
    expect([large.last, rest]).to.eql(['2026-01-02T03:04:05.000006Z', []]);
    expect(await rows({ aggregates: aggregates.slice(0, 1) })).to.eql([{ n: 5 }]);
  });

  it('runs named queries', async () => {
    const cheap = { select: ['id'], filters: [where('price', 'Lt', 2)] };
    const result = await run({ queries: { cheap, none: { search: 'zzz' } } });
    expect(result).to.include({ pagination: null, recordCount: 1 });
    expect(result.data.cheap.data).to.eql([{ id: 5 }]);
    expect(result.data.none.pagination.total_count).to.equal(0);
  });

  it('takes one statement for each include, however many rows there are', async () => {
    await target.database.executeSql(`
      insert into categories select n, 'c' || n, 'big' from generate_series(100, 199) n;
      insert into products (name, price, category_id, shop)
        select 'p' || n, 1, 100 + n % 100, 'big' from generate_series(1, 1000) n`);
    const includes = [{ relation: 'products', includes: [{ relation: 'category' }] }];
    for (const page_size of [1, 100]) {
      const { database, statements } = watched(target.database);
      const query = { includes, pagination: { page_size, include_total: false } };
      const { data } = await inShop(() => runQuery(database, categories, query), 'big');
      expect(data.flatMap((row) => row.products)).to.have.length(10 * page_size);
      expect(statements.filter(({ sql }) => sql.startsWith('select'))).to.have.length(3);
    }
  });
});
