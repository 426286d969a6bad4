import { contextMiddleware, currentFrame } from '@koa-lantern/context/internal';
import type { AwilixContainer } from 'awilix';
import type { Middleware } from 'koa';
import { ambientLease } from './ambient.js';
import { hostOf } from './host.js';
import { RequestLease } from './request-lease.js';
import { exposeScope } from './state.js';

/**
 * Gives each request an awilix scope at `ctx.state.container`, with `requestContext` in it. The
 * scope is made on first use, and disposed when the handler has settled and the response has closed.
 *
 * @example
 * app.use(requestScope(container));
 * app.use((ctx) => (ctx.body = ctx.state.container.resolve('orders').list()));
 */
export function requestScope(container: AwilixContainer): Middleware {
  const host = hostOf('requestScope', container);

  return contextMiddleware('requestScope', (ctx, next, exchange) => {
    let lease = ambientLease.get(exchange.frame);
    if (lease?.terms.parent !== container) {
      lease = new RequestLease(host, container, exchange);
      ambientLease.set(exchange.frame, lease);
    }
    // A middleware above may run the rest of the request in a frame of its own.
    const frame = currentFrame();
    if (frame !== undefined && frame !== exchange.frame) ambientLease.set(frame, lease);
    exposeScope(ctx.state, lease);
    return exchange.track(next);
  });
}
