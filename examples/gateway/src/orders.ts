import { bodyParser } from '@koa/bodyparser';
import type Router from '@koa/router';
import { describeRoute } from 'koa-lantern/openapi';
import { businessRule, recordNotFound } from 'koa-lantern/result';
import { unitOfWork } from 'koa-lantern/scope';
import { validate } from 'koa-lantern/validate';
import Type from 'typebox';
import { TAGS } from './docs.js';
import type { Services } from './services.js';

const Order = Type.Object(
  {
    email: Type.String({
      title: 'E-mail',
      titles: { id: 'Email' },
      format: 'email',
      maxLength: 254,
    }),
    sku: Type.String({ title: 'SKU', pattern: '^[\\w-]{1,40}$' }),
    quantity: Type.Integer({
      title: 'Quantity',
      titles: { id: 'Jumlah' },
      minimum: 1,
      maximum: 10_000,
    }),
    delayMs: Type.Optional(Type.Integer({ minimum: 0, maximum: 30 * 86_400_000 })),
  },
  {
    additionalProperties: false,
    examples: [{ email: 'demo@example.com', sku: 'DEMO-1', quantity: 2 }],
  },
);

const orders = describeRoute({
  tags: [TAGS.orders],
  summary: 'Place an order',
  description:
    'Asks the inventory, then saves the order and its job in one transaction. ' +
    'Order `DEMO-2` to get a 422. `delayMs` postpones the job.',
  replies: {
    202: {
      description: 'The order is stored. `Location` names the job that will confirm it.',
      schema: Type.Object({ orderId: Type.String(), jobId: Type.String() }),
    },
    422: { description: 'This SKU is not in stock.' },
  },
});

const TIME = Type.String({ format: 'date-time' });

const showsJob = describeRoute({
  tags: [TAGS.orders],
  summary: "Get the status of an order's job",
  description: '`id` is the `jobId` from `POST /orders`.',
  replies: {
    200: {
      description: 'The job.',
      schema: Type.Object({
        id: Type.String(),
        status: Type.String({ examples: ['completed'] }),
        createdAt: TIME,
        modifiedAt: TIME,
        handledAt: Type.Union([TIME, Type.Null()]),
      }),
    },
    404: { description: 'There is no such job.', code: 'ERR-NF-002' },
  },
});

export function addOrderRoutes(router: Router, { database, jobs }: Services): void {
  const body = validate({ body: Order });
  router.post('/orders', orders, bodyParser(), body, unitOfWork(), async (ctx) => {
    const { delayMs, ...order } = ctx.state.valid.body;
    // The transaction begins with the first statement, so it is not open during this call.
    const stock = await ctx.state.container.resolve('inventory').find(order.sku);
    if (!stock?.inStock) throw businessRule('This SKU is not in stock.');

    const { id } = await database.db
      .insertInto('orders')
      .values(order)
      .returning('id')
      .executeTakeFirstOrThrow();
    const job = await jobs.enqueue('confirmOrder', { orderId: id }, { delayMs });
    ctx.status = 202;
    ctx.set('Location', `/jobs/${job.id}`);
    ctx.body = { orderId: id, jobId: job.id };
  });

  router.get('/jobs/:id', showsJob, async (ctx) => {
    const job = await jobs.get(ctx.params.id!);
    if (job === undefined) throw recordNotFound('There is no such job.');
    const { id, status, createdAt, modifiedAt, handledAt } = job;
    ctx.body = { id, status, createdAt, modifiedAt, handledAt };
  });
}
