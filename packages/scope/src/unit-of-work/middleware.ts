import { contextMiddleware } from '@koa-lantern/context/internal';
import { checkOptions } from '@koa-lantern/shared';
import type { Middleware } from 'koa';
import { ambientUnit } from './ambient.js';
import type { TransactionOptions } from './contract.js';
import { noteFailedBody } from './failed-body.js';
import { isFailure, runUnit, TRANSACTION_CHECKS } from './run.js';

/**
 * Makes the rest of the request one unit of work. Its transaction begins on first use, and commits
 * before the reply is sent. A throw or a status of 400 or more rolls it back.
 *
 * @example
 * router.post('/orders', bodyParser(), unitOfWork({ isolation: 'serializable' }), placeOrder);
 */
export function unitOfWork(options: TransactionOptions = {}): Middleware {
  checkOptions('unitOfWork', options, TRANSACTION_CHECKS);

  return contextMiddleware('unitOfWork', (ctx, next, exchange) => {
    const { frame } = exchange;
    const before = ambientUnit.get(frame);
    noteFailedBody(ctx);

    async function rest(): Promise<void> {
      // Listeners on the request, such as those of an upload's parser, run in its first frame.
      ambientUnit.set(frame, ambientUnit.get());
      try {
        await next();
      } finally {
        ambientUnit.set(frame, before);
      }
    }
    return exchange.track(() =>
      runUnit(rest, options, () => exchange.refuses || isFailure(ctx.body)),
    );
  });
}
