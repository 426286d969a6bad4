// The routes describe themselves at /openapi.json, and Swagger UI is at /docs.
import Router from '@koa/router';
import Koa from 'koa';
import { describeRoute, openapi } from 'koa-lantern/openapi';

const router = new Router();
router.get('/hello/:name', describeRoute({ summary: 'Greets someone' }), (ctx) => {
  ctx.body = { hello: ctx.params.name };
});

const app = new Koa();
app.use(openapi({ title: 'Greetings', version: '1.0.0' }));
app.use(router.routes());
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
