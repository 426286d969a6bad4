import Router from '@koa/router';
import Koa from 'koa';
import { lantern, type LanternOptions } from 'koa-lantern';

export interface Stock {
  sku: string;
  inStock: boolean;
  quantity: number;
}

const QUANTITIES = new Map([
  ['DEMO-1', 42],
  ['DEMO-2', 0],
]);

/** A second service, so that one call shows its correlation id crossing services. */
export function createInventory(options: LanternOptions): Koa {
  const router = new Router();
  router.get('/stock/:sku', (ctx) => {
    const sku = ctx.params.sku!;
    const quantity = QUANTITIES.get(sku) ?? ctx.throw(404, 'No such SKU');
    ctx.body = { sku, inStock: quantity > 0, quantity } satisfies Stock;
  });

  const app = new Koa();
  app.use(lantern({ ...options, logging: { responseBody: true } }));
  app.use(router.routes());
  return app;
}
