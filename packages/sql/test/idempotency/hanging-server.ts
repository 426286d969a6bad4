// Writes an order under an idempotency key, says so, and never answers.
import { idempotency } from '@koa-lantern/contracts';
import Koa from 'koa';
import { openDatabase } from '../../dist/database/open-database.js';
import { createSqlIdempotencyStore } from '../../dist/idempotency/store.js';

const database = await openDatabase(JSON.parse(process.argv[2]));
await database.executeSql('create table if not exists orders (run int)');
const server = new Koa()
  .use(idempotency({ store: await createSqlIdempotencyStore(database) }))
  .use(async () => {
    await database.executeSql('insert into orders values (99)');
    console.log(JSON.stringify({ written: true }));
    await new Promise(() => {});
  })
  .listen(0, '127.0.0.1', () => console.log(JSON.stringify(server.address())));
