import { runWithContext } from '@koa-lantern/context';
import { currentFrame } from '@koa-lantern/context/internal';
import { invalidOption } from '@koa-lantern/shared';
import type { AwilixContainer } from 'awilix';
import { ambientLease } from './ambient.js';
import type { ScopeCradle } from './cradle.js';
import { hostOf } from './host.js';
import { Lease } from './lease.js';
import { RequestLease } from './request-lease.js';

/**
 * Runs `work` in a fresh ambient scope of `container`, disposes the scope, and gives the result.
 * The context stays the same; outside any, a new one is opened.
 *
 * @example
 * const total = await runInScope(container, (scope) => scope.resolve('orders').count());
 */
export async function runInScope<Cradle extends object, Result>(
  container: AwilixContainer<Cradle>,
  work: (scope: AwilixContainer<Cradle & ScopeCradle>) => Result,
): Promise<Awaited<Result>> {
  const host = hostOf('runInScope', container);
  if (typeof work !== 'function') throw invalidOption('runInScope', 'work', 'a function', work);
  const frame = currentFrame();
  if (frame === undefined) return await runWithContext(() => runInScope(container, work));

  // Tasks wait for the response also in an app that does not mount requestScope().
  const outer =
    ambientLease.get(frame) ??
    (frame.exchange && new RequestLease(host, container, frame.exchange));
  const { context } = frame;
  const exchange = outer?.terms.exchange;
  const lease = new Lease({ host, parent: container, context, exchange }, outer);
  return await runLeased(lease, () => work(lease.scope as AwilixContainer<Cradle & ScopeCradle>));
}

/** Runs `work` with `lease` as the ambient one, and ends the lease when the work has settled. */
export function runLeased<Result>(lease: Lease, work: () => Result): Promise<Awaited<Result>> {
  return ambientLease.run(lease, async (): Promise<Awaited<Result>> => {
    let failed = true;
    try {
      const result = await work();
      failed = false;
      return result;
    } finally {
      await lease.end(failed);
    }
  });
}
