import Koa from 'koa';
import { enrich } from 'koa-lantern/enrich';
import { pinoHttpBridge } from 'koa-lantern/logging';
import { pinoHttp } from 'pino-http';

const bridge = pinoHttpBridge({ level: 'info' }, { requestBody: true, responseBody: true });
const logRequest = pinoHttp(bridge.options);

const app = new Koa().use(enrich()).use(bridge);
app.use((ctx, next) => {
  logRequest(ctx.req, ctx.res);
  return next();
});
app.use(async (ctx) => {
  ctx.type = ctx.get('content-type') || 'text';
  ctx.body = Buffer.concat(await ctx.req.toArray());
});
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
