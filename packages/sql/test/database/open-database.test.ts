import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { runInUnitOfWork } from '@koa-lantern/scope';
import { openDatabase } from '@koa-lantern/sql';
import { createContainer } from 'awilix';
import { expect } from 'chai';
import { freePort, temporaryFolders } from '../../../../test/packaging/support.js';
import { onEachDatabase } from '../../../../test/support/database.js';
import { until } from '../../../../test/support/http.js';
import { startNode } from '../../../../test/support/process.js';
import { lockFolder } from '../../dist/database/folder-lock.js';
import { failureOf } from './support.js';

const SECRET = 'hunter2ZQ';

onEachDatabase('a database', (target) => {
  const run = (text, values) => target.database.executeSql(text, values);

  it('gives the same values on both kinds', async () => {
    const { rows } = await run(
      `select 5::int8 as small, 9007199254740993::int8 as large, 1.50::numeric as amount, $1::date as day,
        $2::timestamptz as time, $3::jsonb as data, $4::text[] as list`,
      ['2026-01-02', new Date(1000), '{"a":[1]}', ['a,b', '"']],
    );
    expect(rows).to.eql([
      {
        small: 5,
        large: '9007199254740993',
        amount: '1.50',
        day: '2026-01-02',
        time: new Date(1000),
        data: { a: [1] },
        list: ['a,b', '"'],
      },
    ]);
  });

  it('counts changed rows, and streams', async () => {
    const { db } = target.database;
    await run('create table numbers as select generate_series(1, 5) as n');
    expect(
      (await db.updateTable('numbers').set({ n: 9 }).where('n', '>', 3).executeTakeFirst())
        .numUpdatedRows,
    ).to.equal(2n);
    const seen = [];
    for await (const { n } of db
      .selectFrom('numbers')
      .select('n')
      .where('n', '<', 9)
      .orderBy('n')
      .stream(2))
      seen.push(n);
    for await (const { n } of db.selectFrom('numbers').select('n').orderBy('n').stream(2))
      if (seen.push(n)) break;
    expect([seen, (await run('delete from numbers')).rowCount]).to.eql([[1, 2, 3, 1], 5]);
  });

  it("keeps a statement's values out of its error", async () => {
    await run('create table users (hash text unique, age int check (age > 0), data jsonb)');
    const insert = (...values) => run('insert into users values ($1, $2, $3)', values);
    await insert(SECRET, 1, null);
    const errors = [];
    for (const values of [
      [SECRET, 1, null],
      [`${SECRET}2`, 0, null],
      ['a', SECRET, null],
      ['a', 1, `{${SECRET}`],
    ]) {
      errors.push(await failureOf(insert(...values)));
    }
    expect(errors.map(({ code }) => code)).to.eql(['23505', '23514', '22P02', '22P02']);
    expect(errors[0]).to.include({
      constraint: 'users_hash_key',
      detail: 'Key (hash)=(…) already exists.',
    });
    expect(inspect(errors, { depth: 5 })).not.to.include(SECRET);
  });

  it("leaves no script's failed transaction on the connection", async () => {
    await failureOf(run('begin; select 1 / 0; commit'));
    expect((await run('select 1 as one')).rows).to.eql([{ one: 1 }]);
  });

  it('runs each migration once, in order, and admits steps of a newer version', async () => {
    const { migrate } = target.database;
    const first = { '9_table': 'create table parts (n int); insert into parts values (1)' };
    const second = {
      '10_row': (db) => db.insertInto('parts').values({ n: 2 }).execute(),
      ...first,
    };
    expect(await migrate('shop', second)).to.eql(['9_table', '10_row']);
    expect([await migrate('shop', second), await migrate('shop', first)]).to.eql([[], []]);
    expect((await run('select n from parts')).rows).to.eql([{ n: 1 }, { n: 2 }]);
  });

  it('undoes all new steps if one fails', async () => {
    const { migrate } = target.database;
    await failureOf(migrate('broken', { 1: 'create table half (n int)', 2: 'nonsense' }));
    expect(await migrate('broken', { 1: 'create table half (n int)' })).to.eql(['1']);
  });

  if (target.kind === 'postgres') {
    it('migrates once when four instances start together', async () => {
      await run('drop table if exists lantern_migrations');
      const instances = await Promise.all([1, 2, 3, 4].map(() => target.open()));
      const steps = { 1: 'select pg_sleep(0.1); create table once (n int)' };
      expect(
        (await Promise.all(instances.map((each) => each.migrate('race', steps)))).flat(),
      ).to.eql(['1']);
    });

    it('answers 503 when no connection comes free', async () => {
      await expectBusy(
        await target.open({ maxConnections: 1, connectTimeoutMs: 2000 }),
        'maxConnections',
      );
    });
  }
});

async function expectBusy(database, advice) {
  let release;
  const holding = runInUnitOfWork(createContainer(), async () => {
    await database.executeSql('select 1');
    await new Promise((resolve) => (release = resolve));
  });
  await until(() => release);
  const error = await failureOf(database.executeSql('select 1'));
  expect(error).to.include({ code: 'LANTERN_DATABASE_BUSY', status: 503 });
  expect(error.message).to.include(advice);
  release();
  await holding;
  expect((await database.executeSql('select 1')).rowCount).to.equal(1);
}

describe('openDatabase', function () {
  this.timeout(90_000);
  const folder = temporaryFolders();

  it('refuses a second process on its folder, and opens whole after the first is killed', async () => {
    const dataDir = folder(`killed with a long name ${'x'.repeat(120)}`);
    // As a first start leaves it that was killed.
    mkdirSync(join(dataDir, 'pglite'));
    for (const name of ['first-start', 'pglite/PG_VERSION']) writeFileSync(join(dataDir, name), '');
    const code = `import { openDatabase } from '@koa-lantern/sql';
      const database = await openDatabase();
      await database.executeSql("create table kept as select 'yes' as answer");
      console.log('ready');
      setTimeout(() => {}, 60_000);`;
    const first = startNode(['--input-type=module', '-e', code], {
      env: { DATA_DIR: dataDir, DATABASE_URL: '' },
    });
    await until(() => first.stdout || first.stderr, 60_000);
    expect(first.stdout + first.stderr).to.equal('ready\n');
    expect((await failureOf(openDatabase({ dataDir }))).code).to.equal('LANTERN_DATABASE_LOCKED');
    first.child.kill('SIGKILL');
    await first.exited;

    const database = await openDatabase({ dataDir, connectTimeoutMs: 50 });
    try {
      expect((await database.executeSql('select * from kept')).rows).to.eql([{ answer: 'yes' }]);
      expect((await failureOf(openDatabase({ dataDir }))).code).to.equal('LANTERN_DATABASE_LOCKED');
      await expectBusy(database, 'PGlite has one connection');
    } finally {
      await database.close();
    }
    expect((await failureOf(database.executeSql('select 1'))).code).to.equal(
      'LANTERN_DATABASE_CLOSED',
    );
    expect(existsSync(join(dataDir, 'first-start'))).to.equal(false);
  });

  it('gives a folder to one of eight that ask together', async () => {
    const root = folder('race');
    const held = (await Promise.all(Array.from({ length: 8 }, () => lockFolder(root)))).filter(
      Boolean,
    );
    expect(held).to.have.length(1);
    held[0]();
    (await lockFolder(root))();
  });

  it('fails at once on a bad or dead address, without the password', async () => {
    const dead = await failureOf(
      openDatabase({ url: `postgres://a:${SECRET}@127.0.0.1:${await freePort()}/b` }),
    );
    const bad = await failureOf(openDatabase({ url: `mysql://a:${SECRET}@127.0.0.1/b` }));
    const malformed = await failureOf(openDatabase({ url: `postgres://a:${SECRET}#@[/b` }));
    expect([dead.code, bad.code]).to.eql(['ECONNREFUSED', 'LANTERN_INVALID_OPTION']);
    expect(inspect([dead, bad, malformed])).not.to.include(SECRET);
  });
});
