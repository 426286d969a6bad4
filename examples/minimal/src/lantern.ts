// The common stack in one call: ids, culture, error replies and the log.
import Koa from 'koa';
import { lantern } from 'koa-lantern';
import { notFound } from 'koa-lantern/result';

const app = new Koa();
app.use(lantern({ culture: { supported: ['en', 'id'] } }));
app.use((ctx) => {
  ctx.log.info('looking for the order');
  throw notFound('There is no such order.');
});
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
