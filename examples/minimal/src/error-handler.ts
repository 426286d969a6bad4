// Any error becomes problem details. A 5xx keeps its message from the client.
import Koa from 'koa';
import { errorHandler } from 'koa-lantern/errors';
import { conflict } from 'koa-lantern/result';

const app = new Koa();
app.use(errorHandler());
app.use((ctx) => {
  if (ctx.path === '/crash') throw new Error('The disk is full.');
  throw conflict('The order has been shipped.');
});
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
