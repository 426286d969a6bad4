import type { Exchange } from '@koa-lantern/context/internal';
import type { AwilixContainer } from 'awilix';
import type { Host } from './host.js';
import { Lease } from './lease.js';

/** Ends with its request. A request that uses neither scope nor task registers no hook. */
export class RequestLease extends Lease {
  #unwatched: Exchange | undefined;

  constructor(host: Host, parent: AwilixContainer, exchange: Exchange) {
    super({ host, parent, context: exchange.context, exchange });
    this.#unwatched = exchange;
  }

  protected override beforeUse(): void {
    const exchange = this.#unwatched;
    if (exchange === undefined) return;
    this.#unwatched = undefined;
    if (exchange.ended) void this.end(hasFailed(exchange));
    else exchange.onRequestEnd(() => this.end(hasFailed(exchange)));
  }
}

/** A client's leaving is no failure: what the handler did stays done, and so needs its tasks. */
function hasFailed(exchange: Exchange): boolean {
  return exchange.faulted || exchange.ctx.res.statusCode >= 400;
}
