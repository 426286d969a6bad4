import type { Middleware } from 'koa';
import { describeRoute, type DescribeRouteOptions } from 'koa-lantern/openapi';
import { TAGS } from './docs.js';

const describe = (summary: string, more: DescribeRouteOptions): Middleware =>
  describeRoute({ tags: [TAGS.products], summary, ...more });

const NO_RECORD = { 404: { code: 'ERR-NF-002' } };
const SKU_TAKEN = { 409: { description: 'The record exists already.', code: 'ERR-BIZ-002' } };
const KEY_REUSED = {
  422: { description: 'This idempotency key was used for another request.', code: 'ERR-IDM-001' },
};

/** The operations describe their own schemas. These add the shop's words, and bodies to try. */
export const PRODUCT_DOCS = {
  insert: describe('Add a product', {
    description: 'Send it twice with one `X-Idempotency-Key`, and the product is added once.',
    body: { example: { data: { name: 'Oil lamp', price: 19.5, category: 'lanterns' } } },
    replies: { ...SKU_TAKEN, ...KEY_REUSED },
  }),
  upsert: describe('Add a product, or update the one with its SKU', {
    body: {
      example: { data: { sku: 'DEMO-8', name: 'Lamp oil', price: 7.5, category: 'parts' } },
    },
    replies: { ...NO_RECORD, ...KEY_REUSED },
  }),
  query: describe('Filter, sort and page the products', {
    description: 'A query can also join or include `categories`.',
    body: {
      example: {
        data: {
          filters: [{ field: 'price', operator: 'Lt', value: 10 }],
          sort: [{ field: 'price', direction: 'Desc' }],
          pagination: { page: 1, page_size: 3 },
        },
      },
    },
  }),
  batch: describe('Write several products in one transaction', {
    body: {
      example: {
        data: [
          { operation: 'Insert', data: { name: 'Matches', price: 0.8, category: 'parts' } },
          {
            operation: 'Upsert',
            data: { sku: 'DEMO-9', name: 'Pillar candle', price: 5, category: 'candles' },
          },
        ],
      },
    },
    replies: { ...NO_RECORD, ...SKU_TAKEN, ...KEY_REUSED },
  }),
  get: describe('Get a product', { replies: NO_RECORD }),
  update: describe('Change some fields of a product', {
    body: { example: { data: { price: 17.5 } } },
    replies: { ...NO_RECORD, ...SKU_TAKEN, ...KEY_REUSED },
  }),
  delete: describe('Delete a product', {
    body: { example: { soft_delete: true } },
    replies: { ...NO_RECORD, ...KEY_REUSED },
  }),
};
