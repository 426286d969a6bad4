import { bodyParser } from '@koa/bodyparser';
import type Router from '@koa/router';
import { contracts, idempotency, operations } from 'koa-lantern/contracts';
import { createRecordStore, defineQueryProfile, type QueryProfile } from 'koa-lantern/sql';
import Type from 'typebox';
import { PRODUCT_DOCS as docs } from './product-docs.js';
import type { Services } from './services.js';

const ProductInput = Type.Object(
  {
    name: Type.String({ title: 'Name', titles: { id: 'Nama' }, minLength: 1, maxLength: 100 }),
    price: Type.Number({
      ...{ title: 'Price', titles: { id: 'Harga' } },
      ...{ minimum: 0, maximum: 1_000_000_000, multipleOf: 0.01 },
    }),
    category: Type.String({
      title: 'Category',
      titles: { id: 'Kategori' },
      minLength: 1,
      maxLength: 50,
    }),
    sku: Type.Optional(Type.String({ title: 'SKU', minLength: 1, maxLength: 40 })),
  },
  {
    ...{ title: 'Product data', titles: { id: 'Data produk' } },
    additionalProperties: false,
    examples: [{ name: 'Oil lamp', price: 19.99, category: 'lanterns' }],
  },
);

const ProductChanges = Type.Partial(ProductInput, {
  ...{ title: 'Product changes', titles: { id: 'Perubahan produk' } },
  additionalProperties: false,
  examples: [{ price: 17.5 }],
});

const Product = Type.Object(
  {
    id: Type.Integer(),
    sku: Type.Union([Type.String(), Type.Null()]),
    name: Type.String(),
    category: Type.String(),
    price: Type.Number(),
  },
  { title: 'Product' },
);

const VISIBLE = ['id', 'sku', 'name', 'category', 'price'] as const;

const products: QueryProfile = defineQueryProfile({
  table: 'products',
  fields: {
    id: 'integer',
    sku: { type: 'text', nullable: true },
    name: 'text',
    category: 'text',
    price: 'number',
    deletedAt: { type: 'timestamp', column: 'deleted_at', nullable: true },
  },
  ...{ select: VISIBLE, filter: VISIBLE, sort: VISIBLE },
  search: ['name', 'category'],
  group: ['category'],
  aggregate: ['id', 'price'],
  write: ['sku', 'name', 'category', 'price'],
  softDelete: 'deletedAt',
  relations: {
    categories: {
      profile: () => categories,
      from: 'category',
      join: ['inner', 'left', 'right', 'cross'],
      ...{ include: true, subQuery: true },
    },
  },
});

const categories: QueryProfile = defineQueryProfile({
  table: 'categories',
  key: 'name',
  fields: { name: 'text', description: 'text' },
  select: ['name', 'description'],
  filter: ['name', 'description'],
  sort: ['name'],
  group: ['name'],
  relations: {
    products: { profile: products, from: 'name', to: 'category', many: true, include: true },
  },
});

export function addProductRoutes(router: Router, { database, idempotencyKeys }: Services): void {
  const store = createRecordStore(database, products, { upsertKey: ['sku'] });
  const product = operations(store, {
    data: ProductInput,
    updateData: ProductChanges,
    record: Product,
    id: Type.Integer({ description: 'The sample products have the ids 1 to 7.', examples: [1] }),
  });
  const body = bodyParser({ parsedMethods: ['POST', 'PUT', 'PATCH', 'DELETE'] });
  const once = idempotency({ store: idempotencyKeys });

  router.post('/products', docs.insert, body, once, product.insert);
  router.put('/products', docs.upsert, body, once, product.upsert);
  router.post('/products/query', docs.query, body, product.query);
  router.post('/products/batch', docs.batch, body, once, product.batch);
  router.get('/products/:id', docs.get, product.get);
  router.put('/products/:id', docs.update, body, once, product.update);
  router.delete('/products/:id', docs.delete, body, once, product.delete);
}

/** On the app, so that an unknown path or method below `/products` gets the envelope too. */
export const productContracts = contracts({
  moduleName: 'products',
  excludePaths: [/^(?!\/products(?:\/|$))/i],
});
