import type { JobHandler } from 'koa-lantern/jobs';
import type { Database } from 'koa-lantern/sql';
import type { Logger } from 'pino';
import type { Tables } from './tables.js';

interface Needs {
  database: Database<Tables>;
  logger: Logger;
}

export const confirmOrder: JobHandler<{ orderId: string }, Needs> =
  ({ database: { db }, logger }) =>
  async ({ orderId }) => {
    const order = await db
      .selectFrom('orders')
      .selectAll()
      .where('id', '=', orderId)
      .executeTakeFirstOrThrow();
    const text = `${order.quantity} of ${order.sku}`;
    await db.insertInto('confirmations').values({ order_id: orderId, text }).execute();
    logger.info({ orderId }, 'order confirmed');
  };
