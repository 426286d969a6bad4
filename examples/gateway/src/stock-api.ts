import type { RouterContext } from '@koa/router';
import type { InventoryClient } from './inventory-client.js';
import type { Services } from './services.js';

/** awilix-koa makes one for each request, from the request's scope. */
export class StockApi {
  readonly #inventory: InventoryClient;

  constructor({ inventory }: Services) {
    this.#inventory = inventory;
  }

  async show(ctx: RouterContext): Promise<void> {
    const stock = await this.#inventory.find(ctx.params.sku!);
    ctx.body = stock ?? ctx.throw(404, 'No such SKU');
  }
}
