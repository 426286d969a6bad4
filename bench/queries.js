import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { defineQueryProfile, openDatabase, runQuery } from 'koa-lantern/sql';
import { median, printTable } from './harness.js';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 31);
const WARM_UP_ROUNDS = 5;
const ROWS = 100_000;
const SIZE = 50;
const FIELDS = ['id', 'name', 'category', 'price'];
const filters = [{ field: 'category', operator: 'In', value: ['c1', 'c2', 'c3'] }];
const sort = [{ field: 'price', direction: 'Desc' }];

/** The two take turns call by call. A round counts with its median call, which no pause distorts. */
async function race(contestants, calls) {
  const rounds = [];
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    const ms = [[], []];
    for (let call = 0; call < calls; call++) {
      for (const index of call % 2 === 0 ? [0, 1] : [1, 0]) {
        const startedAt = performance.now();
        await contestants[index]();
        ms[index].push(performance.now() - startedAt);
      }
    }
    if (round >= 0) rounds.push(ms.map(median));
  }
  const [base, ours] = [0, 1].map((index) => median(rounds.map((ms) => ms[index])).toFixed(3));
  return { base, ours, ratio: median(rounds.map(([first, second]) => second / first)) };
}

async function measure(database, table) {
  const { db, kind } = database;
  await database.executeSql(`
    create table ${table} (id int primary key, name text not null, category text not null,
      price numeric(10, 2) not null);
    insert into ${table} select n, 'Product ' || n, 'c' || n % 10, n * 7919 % 20011 / 100.0
      from generate_series(1, ${ROWS}) n;
    create index on ${table} (price, id)`);
  await database.executeSql(`vacuum analyze ${table}`);
  const profile = defineQueryProfile({
    table,
    fields: { id: 'integer', name: 'text', category: 'text', price: 'number' },
    ...{ select: FIELDS, filter: FIELDS, sort: FIELDS, limits: { maxPageSize: ROWS } },
  });
  const ours = (pagination) =>
    runQuery(database, profile, { filters, sort, pagination: { page_size: SIZE, ...pagination } });

  const matching = () => db.selectFrom(table).where('category', 'in', filters[0].value);
  const sorted = () => matching().select(FIELDS).orderBy('price', 'desc').orderBy('id', 'desc');
  const records = (rows) => rows.map((row) => ({ ...row, price: Number(row.price) }));
  async function pageByHand() {
    const rows = await sorted().limit(SIZE).offset(SIZE).execute();
    const counting = matching().select((eb) => eb.fn.countAll().as('total'));
    return { data: records(rows), ...(await counting.executeTakeFirst()) };
  }
  async function afterByHand({ price, id }) {
    const rows = await sorted()
      .where((eb) => eb(eb.refTuple('price', 'id'), '<', eb.tuple(price, id)))
      .limit(SIZE + 1)
      .execute();
    return { data: records(rows.slice(0, SIZE)), more: rows.length > SIZE };
  }

  const skipped = await ours({ cursor: null, page_size: 29_000 });
  const [last, cursor] = [skipped.data.at(-1), skipped.pagination.next_cursor];
  const numbered = [pageByHand, () => ours({ page: 2 })];
  const deep = [() => afterByHand(last), () => ours({ cursor })];
  for (const [byHand, engine] of [numbered, deep]) {
    assert.deepEqual((await engine()).data, (await byHand()).data);
  }

  const row = (page, against, { base, ours, ratio }) => ({
    database: kind,
    page,
    against,
    'its ms': base,
    'our ms': ours,
    ratio: ratio.toFixed(2),
  });
  const first = () => ours({ cursor: null });
  return [
    row('numbered, with its total', 'Kysely by hand', await race(numbered, 4)),
    row('cursor, 97% deep', 'Kysely by hand', await race(deep, 40)),
    row('cursor, 97% deep', 'the first page', await race([first, deep[1]], 40)),
  ];
}

export async function run() {
  const url = process.env.TEST_DATABASE_URL;
  const rows = [];
  for (const options of [{ inMemory: true }, ...(url ? [{ url }] : [])]) {
    const database = await openDatabase(options);
    const table = `bench_${randomBytes(6).toString('hex')}`;
    try {
      rows.push(...(await measure(database, table)));
    } finally {
      await database.executeSql(`drop table if exists ${table}`).finally(database.close);
    }
  }
  printTable(`${SIZE} filtered and sorted rows of 100,000, median of ${ROUNDS} rounds`, rows);
}
