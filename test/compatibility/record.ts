// Records what this version stores, for a release that changes a format. It needs pg_dump:
//   node test/support/postgres.js npx tsx test/compatibility/record.ts [SUFFIX]
// A suffix, such as +database.2, names the folder when the version number stays the same.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { openDatabase } from 'koa-lantern/sql';
import manifest from '../../package.json' with { type: 'json' };
import { closeServers } from '../support/http.js';
import { openShop, order, visit } from './shop.js';

const folder = new URL(`${manifest.version}${process.argv[2] ?? ''}/`, import.meta.url);
const save = (name, text) => writeFileSync(new URL(name, folder), text, { flag: 'wx' });
const saveJson = (name, value) => save(name, `${JSON.stringify(value, null, 2)}\n`);
// A stack would hold this machine's paths.
Error.stackTraceLimit = 0;

const url = process.env.TEST_DATABASE_URL;
const database = await openDatabase({ url });
const shop = await openShop(database);
await visit(shop);
const log = shop.log.text();

await order(shop, 'waiting');
await shop.jobs.enqueue(
  'confirm',
  {},
  { name: 'yearly', cron: '0 0 1 1 *', timeZone: 'Asia/Jakarta' },
);
await shop.jobs.cancel((await shop.jobs.enqueue('confirm', {})).id);
await database.executeSql("update lantern_idempotency set expires_at = '2999-01-01'");
const dump = execFileSync('pg_dump', ['--inserts', '--no-owner', url], { encoding: 'utf8' });

mkdirSync(folder, { recursive: true });
save('log.ndjson', log);
saveJson('context.json', shop.snapshot);
saveJson('jobs.json', await shop.jobs.list());
// Without comments, psql's own commands, and the settings that would outlast the script.
save('database.sql', dump.replace(/^(?:--.*|\\.*|SET .*|SELECT pg_catalog.set_config.*|)\n/gm, ''));
await shop.close();
await closeServers();
await database.close();
