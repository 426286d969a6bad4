import { isResult } from '@koa-lantern/result';
import { checkOptions, invalidOption, is, optionError } from '@koa-lantern/shared';
import type { AwilixContainer } from 'awilix';
import type { ScopeCradle } from '../cradle.js';
import { hostOf } from '../host.js';
import { runInScope } from '../run-in-scope.js';
import { ambientUnit, type Placement } from './ambient.js';
import type { UnitOfWorkOptions } from './contract.js';
import { Unit, unitEnded } from './unit.js';

export const TRANSACTION_CHECKS = {
  isolation: is.oneOf('read committed', 'repeatable read', 'serializable'),
  readOnly: is.boolean,
};

const CHECKS = {
  ...TRANSACTION_CHECKS,
  mode: is.oneOf('join', 'savepoint', 'new', 'none'),
  signal: is.check('an AbortSignal', (value) => value instanceof AbortSignal),
};

/**
 * Runs `work` in a new scope and a transaction, which begins on first use. It commits when `work`
 * succeeds, and rolls back when it throws, gives a failed result, or `signal` aborts.
 *
 * @example
 * const order = await runInUnitOfWork(container, ({ cradle }) => cradle.orders.place(cart));
 */
export async function runInUnitOfWork<Cradle extends object, Result>(
  container: AwilixContainer<Cradle>,
  work: (scope: AwilixContainer<Cradle & ScopeCradle>) => Result,
  options: UnitOfWorkOptions = {},
): Promise<Awaited<Result>> {
  hostOf('runInUnitOfWork', container);
  if (typeof work !== 'function')
    throw invalidOption('runInUnitOfWork', 'work', 'a function', work);
  checkOptions('runInUnitOfWork', options, CHECKS);
  // The scope lasts through the commit and its hooks. After an abort, until the work has settled.
  return await new Promise<Awaited<Result>>((resolve, reject) => {
    runInScope(container, async (scope): Promise<Awaited<Result>> => {
      let working: unknown;
      try {
        return await runUnit(() => (working = work(scope)), options);
      } catch (error) {
        if (options.signal?.aborted) reject(error);
        await Promise.allSettled([working]);
        throw error;
      }
    }).then(resolve, reject);
  });
}

/** Like `runInUnitOfWork`, in the scope that is there. `fails` judges what the work gave. */
export async function runUnit<Result>(
  work: () => Result,
  options: UnitOfWorkOptions = {},
  fails: (result: unknown) => boolean = isFailure,
): Promise<Awaited<Result>> {
  const { mode = 'join', signal, isolation, readOnly } = options;
  signal?.throwIfAborted();
  const here = ambientUnit.get();
  const outer = mode === 'join' || mode === 'savepoint' ? here?.unit : undefined;
  if (mode === 'none') return await within({ unit: undefined, around: here }, work, signal);
  if (outer === undefined) {
    return await own(
      { unit: new Unit({ isolation, readOnly }), around: here },
      work,
      fails,
      signal,
    );
  }

  if (!outer.isOpen) throw unitEnded();
  checkFit(outer, options);
  const { around } = here!;
  const unit = new Unit(outer.options, outer);
  if (mode === 'savepoint') {
    return await outer.inTurn(() => own({ unit, around }, work, fails, signal));
  }
  return await outer.join(async (): Promise<Awaited<Result>> => {
    try {
      const result = await within(here!, work, signal);
      if (fails(result)) outer.doom(isResult(result) && !result.ok ? result.error : undefined);
      return result;
    } catch (error) {
      outer.doom(error);
      throw error;
    }
  });
}

async function own<Result>(
  placement: Placement & { unit: Unit },
  work: () => Result,
  fails: (result: unknown) => boolean,
  signal: AbortSignal | undefined,
): Promise<Awaited<Result>> {
  const { unit } = placement;
  let result: Awaited<Result>;
  try {
    result = await within(placement, work, signal);
    signal?.throwIfAborted();
  } catch (error) {
    await unit.rollback();
    throw error;
  }
  if (fails(result)) await unit.rollback();
  else for (const listener of await unit.commit()) await listener(true);
  return result;
}

function within<Result>(
  placement: Placement,
  work: () => Result,
  signal: AbortSignal | undefined,
): Promise<Awaited<Result>> {
  const run = async (): Promise<Awaited<Result>> => await ambientUnit.run(placement, work);
  if (signal === undefined) return run();
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort, { once: true });
    run()
      .finally(() => signal.removeEventListener('abort', abort))
      .then(resolve, reject);
  });
}

export function isFailure(result: unknown): boolean {
  return isResult(result) && !result.ok;
}

/** Work that needs a guarantee must not run without it, unawares. */
function checkFit({ options }: Unit, { isolation, readOnly }: UnitOfWorkOptions): void {
  const differs =
    (isolation !== undefined && isolation !== options.isolation && 'isolation') ||
    (readOnly !== undefined && readOnly !== Boolean(options.readOnly) && 'readOnly');
  if (!differs) return;
  throw optionError(
    `This work asks for another "${differs}" than the unit of work around it has. Give both the ` +
      "same, or use mode: 'new'.",
  );
}
