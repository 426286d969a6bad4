// A retry with the same key gets the first reply, and the handler does not run again.
import Koa from 'koa';
import { idempotency } from 'koa-lantern/contracts';

let orders = 0;

const app = new Koa();
app.use(idempotency());
app.use((ctx) => {
  ctx.status = 201;
  ctx.body = { order: ++orders };
});
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
