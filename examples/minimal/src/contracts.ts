// Success and failure have the same envelope.
import Koa from 'koa';
import { contracts, respond } from 'koa-lantern/contracts';

const products = new Map([['tea', { name: 'Tea', price: 3 }]]);

const app = new Koa();
app.use(contracts({ moduleName: 'products' }));
app.use((ctx) => {
  const id = ctx.path.slice(1);
  return respond.get(ctx, id, () => products.get(id));
});
app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
