// The context gets ids, time, URL and client, with secrets masked.
import Koa from 'koa';
import { clientInfo, defaultEnrichers, enrich } from 'koa-lantern/enrich';

const app = new Koa();
app.use(enrich({ enrichers: [...defaultEnrichers(), clientInfo()] }));
app.use((ctx) => {
  ctx.body = ctx.state.requestContext;
});
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
