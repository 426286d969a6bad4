import { runWithContext } from '@koa-lantern/context';
import { runUnit } from '@koa-lantern/scope/internal';
import { defineQueryProfile, runQuery } from '@koa-lantern/sql';
import { expect } from 'chai';
import { onEachDatabase } from '../../../../test/support/database.js';
import {
  call,
  createShop,
  faultOf,
  inShop,
  products,
  productsWith,
  thrownBy,
  where,
} from './shop.js';

const filter = (...args) => ({ filters: [where(...args)] });
const computed = (expression) => ({ select: ['id', { as: 'x', expression }] });
const byStock = computed(call('Divide', { value: 1 }, { field: 'stock' }));
const times = (length, item) => Array.from({ length }, () => item);
const cycle = { logic: 'And', filters: [] };
cycle.filters.push(cycle);
const endless = call('Upper');
endless.args.push(endless);
const VALUE = 'filters[0].value';
const COLUMN = 'select[1].expression';

const REFUSED = [
  ['no object', [], '', 'VAL-DTY-008'],
  ['an unknown part', JSON.parse('{"__proto__":{}}'), '__proto__', 'VAL-GEN-015'],
  ['an inherited name', filter('constructor', 'Eq', 1), 'filters[0].field', 'VAL-GEN-008'],
  ['an unknown operator', filter('id', 'Like', 1), 'filters[0].operator', 'VAL-GEN-008'],
  ['Contains on a number', filter('id', 'Contains', '1'), 'filters[0].operator', 'VAL-GEN-017'],
  ['Eq null', filter('stock', 'Eq', null), VALUE, 'VAL-GEN-001'],
  ['text for a number', filter('price', 'Eq', '5'), VALUE, 'VAL-DTY-003'],
  ['NUL', filter('name', 'Eq', 'a\0'), VALUE, 'VAL-GEN-017'],
  ['a lone surrogate', { search: '\ud800' }, 'search', 'VAL-GEN-017'],
  ['long text', { search: 'a'.repeat(2 ** 20) }, 'search', 'VAL-GEN-003'],
  ['integer overflow', filter('id', 'In', [1, 2 ** 31]), `${VALUE}[1]`, 'VAL-NUM-002'],
  ['smallint overflow', filter('stock', 'Eq', 40_000), VALUE, 'VAL-GEN-017'],
  ['30 February', filter('since', 'Eq', '2026-02-30'), VALUE, 'VAL-DTY-004'],
  ['the year 0', filter('since', 'Eq', '0000-01-01'), VALUE, 'VAL-DTY-004'],
  ['no offset', filter('seenAt', 'Eq', '2026-01-01T00:00:00'), VALUE, 'VAL-DTY-005'],
  ['no member of the enum', filter('state', 'Eq', 'old'), VALUE, 'VAL-GEN-008'],
  ['half a range', filter('id', 'Between', [1]), VALUE, 'VAL-GEN-002'],
  ['a long list', filter('id', 'In', times(501, 1)), VALUE, 'VAL-GEN-003'],
  ['many filters', { filters: times(1e5, where('id', 'IsNull')) }, 'filters[50]', 'VAL-GEN-003'],
  ['endless groups', { filters: [cycle] }, times(6, 'filters[0]').join('.'), 'VAL-GEN-017'],
  ['an endless expression', computed(endless), COLUMN + '.args[0]'.repeat(5), 'VAL-GEN-017'],
  ['a large page', { pagination: { page_size: 101 } }, 'pagination.page_size', 'VAL-NUM-002'],
  ['a far page', { pagination: { page: 5002 } }, 'pagination.page', 'VAL-NUM-002'],
  ['a bad cursor', { pagination: { cursor: 'abc' } }, 'pagination.cursor', 'VAL-GEN-017'],
  ['a column twice', { select: ['id', 'id'] }, 'select[1]', 'VAL-GEN-013'],
  [
    'a hidden field in an expression',
    computed({ field: 'cost' }),
    `${COLUMN}.field`,
    'VAL-GEN-008',
  ],
  ['UPPER of a number', computed(call('Upper', { value: 1 })), `${COLUMN}.args[0]`, 'VAL-DTY-008'],
  ['division by a zero in the data', byStock, COLUMN, 'VAL-GEN-017'],
  ['overflow', computed(call('Multiply', ...times(16, { value: 1e20 }))), COLUMN, 'VAL-GEN-017'],
  ['a closed join', { joins: [{ relation: 'closed' }] }, 'joins[0].relation', 'VAL-GEN-008'],
  [
    'a closed include',
    { includes: [{ relation: 'closed' }] },
    'includes[0].relation',
    'VAL-GEN-008',
  ],
  [
    'a closed sub-query',
    filter('id', 'InSubQuery', { relation: 'closed' }),
    `${VALUE}.relation`,
    'VAL-GEN-008',
  ],
  [
    'a hidden field in a sub-query',
    filter('name', 'InSubQuery', { relation: 'category', field: 'shop' }),
    `${VALUE}.field`,
    'VAL-GEN-008',
  ],
  ['a field with no join', { select: ['category.id'] }, 'select[0]', 'VAL-GEN-008'],
  ['a forbidden group', { group_by: ['name'] }, 'group_by[0]', 'VAL-GEN-008'],
  ['groups with select', { group_by: ['state'], select: ['id'] }, 'select', 'VAL-GEN-017'],
  [
    'a sum of text',
    { aggregates: [{ function: 'Sum', field: 'name', as: 'x' }] },
    'aggregates[0].function',
    'VAL-GEN-017',
  ],
  [
    'a fault in a named query',
    { queries: { a: {}, b: byStock } },
    `queries.b.${COLUMN}`,
    'VAL-GEN-017',
  ],
  ['many queries', { queries: { ...times(6, {}) } }, 'queries', 'VAL-GEN-017'],
];

onEachDatabase('what runQuery refuses', (target) => {
  before(() => createShop(target.database));
  const run = (query, profile = products) =>
    inShop(() => runQuery(target.database, profile, query));

  for (const [title, query, field, code] of REFUSED) {
    it(`names the place of ${title}`, async () => {
      expect(await faultOf(run(query))).to.include({ field, code });
    });
  }

  it('answers alike for a forbidden and an unknown field', async () => {
    const forbidden = await faultOf(run(filter('cost', 'Eq', 1)));
    expect(forbidden).to.eql(await faultOf(run(filter('nothing', 'Eq', 1))));
    expect(forbidden.pointer).to.equal('/filters/0/field');
  });

  it('speaks the ambient language', async () => {
    const { message } = await runWithContext({ tenantId: 'north', culture: 'id-ID' }, () =>
      faultOf(runQuery(target.database, products, byStock)),
    );
    expect(message).to.equal(`${COLUMN} membagi dengan nol.`);
  });

  it('counts an included row as often as it stands in the reply', async () => {
    const query = { includes: [{ relation: 'category', includes: [{ relation: 'products' }] }] };
    const limited = (maxIncludedRows) => run(query, productsWith({ limits: { maxIncludedRows } }));
    expect((await limited(8)).recordCount).to.equal(5);
    expect((await faultOf(limited(7))).field).to.equal('includes[0].includes[0]');
  });

  it('fails closed without a tenant or a user', async () => {
    const status = async (profile, context) => {
      const ask = () => thrownBy(runQuery(target.database, profile, {}));
      return (await (context ? runWithContext(context, ask) : ask())).status;
    };
    const owned = productsWith({ tenant: undefined, owner: 'shop' });
    expect(await status(products)).to.equal(403);
    expect(await status(products, { tenantId: '' })).to.equal(403);
    expect(await status(owned, { user: {} })).to.equal(401);
    expect(await status(owned, { user: { id: 'a\0' } })).to.equal(403);
  });

  it("applies a rowFilter to hidden fields, and fails closed on what it doesn't get", async () => {
    const under = (rowFilter) => run({}, productsWith({ rowFilter }));
    expect((await under(() => [where('cost', 'Gt', '7.7')])).recordCount).to.equal(2);
    expect((await thrownBy(under(() => false))).status).to.equal(403);
    const byUser = ({ user }) => [where('name', 'Eq', user?.id)];
    expect((await thrownBy(under(byUser))).status).to.equal(403);
    for (const broken of [() => undefined, async () => [], () => [where('typo', 'IsNull')]]) {
      expect((await thrownBy(under(broken))).code).to.equal('LANTERN_INVALID_ROW_FILTER');
    }
  });

  const timeout = async () => (await target.database.executeSql('show statement_timeout')).rows[0];

  // A new context would leave the unit of work behind, so the unit begins inside it.
  const inUnit = (work) => inShop(() => runUnit(work));
  const here = (query, profile = products) => runQuery(target.database, profile, query);

  it('leaves a unit of work usable, with its own timeout', async () => {
    await inUnit(async () => {
      await target.database.executeSql(`set local statement_timeout = '77s';
        update products set stock = 4 where id = 1`);
      await Promise.all([
        faultOf(here(byStock)),
        here({}),
        faultOf(here(filter('stock', 'Eq', 1e5))),
      ]);
      expect(await timeout()).to.eql({ statement_timeout: '77s' });
    });
    expect((await run({})).data[0].stock).to.equal(4);
    expect(await timeout()).to.eql({ statement_timeout: '0' });
  });

  it('stops a query that would take too long, in a unit of work and outside', async () => {
    await target.database.executeSql(`
      create table many as select n as id from generate_series(1, 20000) n; analyze many`);
    const other = { profile: () => many, from: 'id', join: ['cross'] };
    const many = defineQueryProfile({
      ...{ table: 'many', fields: { id: 'integer' }, select: ['id'] },
      ...{ relations: { other }, limits: { timeoutMs: 100 } },
    });
    const joins = ['other', 'other.other'].map((relation) => ({ relation, type: 'Cross' }));
    const ask = async () => {
      expect((await faultOf(here({ joins }, many))).message).to.include('would take too long');
      expect(await timeout()).to.eql({ statement_timeout: '0' });
    };
    await ask();
    await inUnit(ask);
  });
});
