// The handler gets converted, typed input, or does not run.
import Koa from 'koa';
import { validate } from 'koa-lantern/validate';
import Type from 'typebox';

const query = Type.Object({ page: Type.Integer({ minimum: 1, default: 1 }) });

const app = new Koa();
app.use(validate({ query })).use((ctx) => {
  ctx.body = { nextPage: ctx.state.valid.query.page + 1 };
});
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
