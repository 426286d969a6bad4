import type { RouterContext } from '@koa/router';
import { describeRoute } from 'koa-lantern/openapi';
import Type from 'typebox';
import { TAGS } from './docs.js';
import type { InventoryClient } from './inventory-client.js';
import type { Services } from './services.js';

export const StockParams = Type.Object({
  sku: Type.String({
    description: '`DEMO-1` is in stock, and `DEMO-2` is sold out.',
    examples: ['DEMO-1'],
  }),
});

export const showsStock = describeRoute({
  tags: [TAGS.logging],
  summary: 'Ask a second service for the stock',
  description: 'The log lines of both services have the same `correlationId`.',
  replies: {
    200: {
      description: 'The answer of the inventory service.',
      schema: Type.Object(
        { sku: Type.String(), inStock: Type.Boolean(), quantity: Type.Integer() },
        { examples: [{ sku: 'DEMO-1', inStock: true, quantity: 42 }] },
      ),
    },
    404: { description: 'No such SKU' },
  },
});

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
