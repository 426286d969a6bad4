// One line for each request, with both bodies masked. The client gets its bytes unchanged.
import Koa from 'koa';
import { httpLogger } from 'koa-lantern/logging';

const app = new Koa();
app.use(httpLogger({ requestBody: true, responseBody: true }));
app.use((ctx) => {
  ctx.type = ctx.request.type;
  ctx.body = ctx.req;
});
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
