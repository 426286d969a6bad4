import { ValidationError } from '@koa-lantern/result';
import { defineQueryProfile, runQuery } from '@koa-lantern/sql';
import { expect } from 'chai';
import fc from 'fast-check';
import { onEachDatabase } from '../../../../test/support/database.js';
import { check } from '../../../../test/support/property.js';
import { call, createShop, inShop, products, where } from './shop.js';

// Few values, so that there are many ties. Each list has them as they come out of a query.
const VALUES = {
  word: ['', 'a', 'A', 'ab', 'b%', 'a_', '\\', 'a"b', 'NULL', '{,}'],
  size: [-2, 0, 1, 7],
  price: [-0.5, 0.1, 19.99, 100],
  weight: [0.1, 0.3, 1e20],
  flag: [false, true],
  day: ['1999-12-31', '2024-02-29'],
  at: ['000001', '000002', '999999'].map((micros) => `2026-01-01T00:00:00.${micros}Z`),
};
const NAMES = Object.keys(VALUES);
const NULLABLE = ['word', 'price', 'flag', 'at'];
const TYPES = ['text', 'integer', 'number', 'number', 'boolean', 'date', 'timestamp'];

const things = defineQueryProfile({
  table: 'things',
  fields: Object.fromEntries([
    ['id', 'bigint'],
    ...NAMES.map((name, n) => [name, { type: TYPES[n], nullable: NULLABLE.includes(name) }]),
  ]),
  ...{ select: ['id', ...NAMES], filter: NAMES, sort: ['id', ...NAMES], search: ['word'] },
});

const valueOf = (name) => fc.constantFrom(...VALUES[name]);
const cellOf = (name) =>
  NULLABLE.includes(name) ? fc.option(valueOf(name), { freq: 3 }) : valueOf(name);
const row = fc.record(Object.fromEntries(NAMES.map((name) => [name, cellOf(name)])));

const TESTS = {
  Eq: (a, b) => a === b,
  Neq: (a, b) => a !== b,
  Gt: (a, b) => a > b,
  Gte: (a, b) => a >= b,
  Lt: (a, b) => a < b,
  Lte: (a, b) => a <= b,
  In: (a, list) => list.includes(a),
  NotIn: (a, list) => !list.includes(a),
  Between: (a, [from, to]) => a >= from && a <= to,
  NotBetween: (a, [from, to]) => a < from || a > to,
  Contains: (a, b) => a.includes(b),
  StartsWith: (a, b) => a.startsWith(b),
  EndsWith: (a, b) => a.endsWith(b),
  IsNull: () => false,
  IsNotNull: () => true,
};

const test = fc.constantFrom(...Object.keys(TESTS)).chain((operator) => {
  const textual = /Contains|With/.test(operator);
  return fc.constantFrom(...(textual ? ['word'] : NAMES)).chain((field) => {
    let value = textual ? fc.constantFrom('', 'a', '%', '_', '\\') : valueOf(field);
    if (/In$/.test(operator)) value = fc.array(value, { maxLength: 3 });
    if (/Between/.test(operator)) value = fc.tuple(value, value);
    if (/Null/.test(operator)) value = fc.constant(undefined);
    return value.map((each) => where(field, operator, each));
  });
});
const groupOf = (item) =>
  fc.record({ logic: fc.constantFrom('And', 'Or'), filters: fc.array(item, { maxLength: 3 }) });
const filter = fc.oneof(test, groupOf(fc.oneof(test, groupOf(test))));
const query = fc.record({
  filters: fc.array(filter, { maxLength: 2 }),
  search: fc.constantFrom(null, null, null, 'A', '_'),
  sort: fc.array(
    fc.record({
      field: fc.constantFrom('id', ...NAMES),
      direction: fc.constantFrom('Asc', 'Desc'),
    }),
    { maxLength: 4 },
  ),
});

function passes(thing, { logic, filters, field, operator, value }) {
  if (logic) return filters[logic === 'And' ? 'every' : 'some']((each) => passes(thing, each));
  if (thing[field] !== null) return TESTS[operator](thing[field], value);
  return operator === 'IsNull' || (operator === 'NotIn' && value.length === 0);
}

function evaluate(all, { filters, search, sort }) {
  const keys = sort.filter(({ field }, n) => sort.findIndex((key) => key.field === field) === n);
  keys.push({ field: 'id', direction: keys.at(-1)?.direction });
  const compare = (a, b) => (a === b ? 0 : a === null || (b !== null && a > b) ? 1 : -1);
  return all
    .filter((thing) => passes(thing, { logic: 'And', filters }))
    .filter(({ word }) => search === null || word?.toUpperCase().includes(search))
    .sort((a, b) =>
      keys.reduce(
        (order, { field, direction }) =>
          order || compare(a[field], b[field]) * (direction === 'Desc' ? -1 : 1),
        0,
      ),
    );
}

onEachDatabase('queries, for any input', (target) => {
  const all = fc.sample(row, { numRuns: 40, seed: 6 }).map((each, id) => ({ id, ...each }));

  before(async () => {
    await createShop(target.database);
    await target.database.executeSql(`create table things (id int8 primary key,
      word text collate "C", size int not null, price numeric(8, 2), weight real not null,
      flag boolean, day date not null, at timestamptz)`);
    await target.database.db.insertInto('things').values(all).execute();
  });

  it('gives the pages that a plain evaluation gives, by number and by cursor', async function () {
    this.timeout(120_000);
    const agrees = async (asked, page_size) => {
      const expected = evaluate(all, asked);
      const ask = (more) =>
        runQuery(target.database, things, { ...asked, pagination: { page_size, ...more } });
      for (let page = 1, cursor = null; page === 1 || cursor !== null; page++) {
        const rows = expected.slice((page - 1) * page_size, page * page_size);
        const has_next_page = page * page_size < expected.length;
        const [numbered, keyed] = [await ask({ page }), await ask({ cursor })];
        expect([numbered.data, keyed.data]).to.eql([rows, rows]);
        expect(numbered.pagination).to.include({ total_count: expected.length, has_next_page });
        cursor = keyed.pagination.next_cursor;
        expect(cursor !== null).to.equal(has_next_page);
      }
    };
    await check(fc.asyncProperty(query, fc.integer({ min: 3, max: 12 }), agrees), 200);
  });

  it('answers a damaged query, or refuses it as invalid', async function () {
    this.timeout(120_000);
    const filters = [
      { logic: 'Or', filters: [where('stock', 'In', [1]), where('price', 'Between', [1, 9])] },
      where('categoryId', 'InSubQuery', { relation: 'category', field: 'id', filters: [] }),
    ];
    const then = call('Round', call('Divide', { field: 'price' }, { value: 3 }), { value: 1 });
    const expression = { case: [{ when: [where('name', 'Eq', 'a')], then }], else: { value: 0 } };
    const whole = {
      queries: {
        a: {
          ...{ filters, search: 'a', select: ['id', { as: 'x', expression }] },
          joins: [{ relation: 'category', type: 'Left' }],
          includes: [{ relation: 'category', select: ['title'], limit: 1 }],
          sort: [{ field: 'name', direction: 'Desc' }],
          pagination: { cursor: null, page_size: 2, include_total: true },
        },
        b: {
          ...{ group_by: ['state'], having: [where('x', 'Gt', 0)], sort: [{ field: 'x' }] },
          aggregates: [{ function: 'Max', field: 'stock', as: 'x' }],
        },
      },
    };
    const pathsOf = (value) =>
      Object.entries(value instanceof Object ? value : {}).flatMap(([key, inner]) => [
        [key],
        ...pathsOf(inner).map((path) => [key, ...path]),
      ]);
    const near = fc.constantFrom(
      'state',
      'seenAt',
      'sold',
      'Concat',
      'Right',
      'Min',
      40_000,
      0,
      null,
    );
    const damage = fc.oneof(near, fc.anything({ withBigInt: true, withDate: true, maxDepth: 1 }));
    const survives = async (path, value) => {
      const asked = structuredClone(whole);
      path.slice(0, -1).reduce((inner, key) => inner[key], asked)[path.at(-1)] = value;
      const outcome = await inShop(() => runQuery(target.database, products, asked)).catch(
        (e) => e,
      );
      if (!(outcome instanceof ValidationError)) expect(outcome).to.have.property('data');
    };
    await check(fc.asyncProperty(fc.constantFrom(...pathsOf(whole)), damage, survives), 600);
  });
});
