// Numbers follow the caller's language.
import Koa from 'koa';
import { culture, intl } from 'koa-lantern/culture';

const app = new Koa();
app.use(culture({ supported: ['en', 'de', 'id'] }));
app.use((ctx) => {
  const { culture, timeZone } = ctx.state.requestContext;
  ctx.body = { culture, timeZone, total: intl.numberFormat().format(1234.5) };
});
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
