import { randomBytes } from 'node:crypto';
import { template } from './templates.js';

const SERVER = process.env.TEST_DATABASE_URL;

// On demand, since the root hooks load this file for every test run.
const openDatabase = async (options) => (await import('@koa-lantern/sql')).openDatabase(options);

/** PGlite takes seconds to start, so all suites of a process share one. */
let embedded;

async function emptyPglite() {
  const database = await (embedded ??= openDatabase({ inMemory: true }));
  const { rows } = await database.executeSql(
    "select nspname from pg_namespace where nspname !~ '^(pg_|information_schema)'",
  );
  const schemas = rows.map(({ nspname }) => `"${nspname}"`).join();
  await database.executeSql(`drop schema ${schemas} cascade; create schema public; reset all`);
  return database;
}

/** Runs after all tests. */
export async function closePglite() {
  await (await embedded)?.close();
}

/** Gives a `dataDir` with an empty database, which opens seconds sooner than a new one. */
export const emptyDataDir = template('pglite', async (dataDir) => {
  await (await openDatabase({ dataDir })).close();
});

async function onServer(statement) {
  const admin = await openDatabase({ url: SERVER });
  await admin.executeSql(statement).finally(admin.close);
}

/** A new database on the server of TEST_DATABASE_URL. */
export async function createServerDatabase() {
  const name = `test_${randomBytes(6).toString('hex')}`;
  await onServer(`create database ${name}`);
  const url = Object.assign(new URL(SERVER), { pathname: name }).href;
  return { url, drop: () => onServer(`drop database ${name} with (force)`) };
}

export const KINDS = SERVER ? ['pglite', 'postgres'] : ['pglite'];

/**
 * Defines the suite for PGlite and, with TEST_DATABASE_URL, for PostgreSQL. `target.database` is
 * empty when the suite begins. On PostgreSQL, `target.open()` gives that of a second instance.
 */
export function onEachDatabase(title, define) {
  for (const kind of KINDS) {
    describe(`${title}, on ${kind}`, () => {
      const opened = [];
      let created;
      const target = {
        kind,
        async open(options) {
          const database = await openDatabase({ url: target.url, ...options });
          opened.push(database);
          return database;
        },
      };
      before(async function () {
        this.timeout(60_000);
        if (kind === 'pglite') return void (target.database = await emptyPglite());
        created = await createServerDatabase();
        target.url = created.url;
        target.database = await target.open();
      });
      define(target);
      after(async () => {
        await Promise.all(opened.map((database) => database.close()));
        await created?.drop();
      });
    });
  }
}
