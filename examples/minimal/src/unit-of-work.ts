// A request that fails leaves none of its writes behind.
import Koa from 'koa';
import { unitOfWork } from 'koa-lantern/scope';
import { openDatabase } from 'koa-lantern/sql';

const { db, migrate } = await openDatabase<{ visits: { path: string } }>({ inMemory: true });
await migrate('example', { '001_visits': 'create table visits (path text not null)' });

const app = new Koa();
app.use(unitOfWork());
app.use(async (ctx) => {
  await db.insertInto('visits').values({ path: ctx.path }).execute();
  if (ctx.path === '/fail') ctx.throw(409, 'This visit is rolled back.');
  ctx.body = await db.selectFrom('visits').selectAll().execute();
});
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
