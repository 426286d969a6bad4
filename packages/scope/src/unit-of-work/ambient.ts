import { createSlot, currentFrame } from '@koa-lantern/context/internal';
import { invalidOption, lanternError } from '@koa-lantern/shared';
import { ambientLease } from '../ambient.js';
import { report } from '../report.js';
import type { TransactionalResource, UnitOfWork } from './contract.js';
import type { Listener, Unit } from './unit.js';

export interface Placement {
  /** Absent in the mode `'none'`. */
  readonly unit: Unit | undefined;
  /** The work that this one has set aside, and that waits for it. */
  readonly around: Placement | undefined;
}

// Two installed copies share the slot. Raise the version when Placement or Unit loses a member.
export const ambientUnit = createSlot<Placement | undefined>('unit-of-work.v1');

/** The unit of work that the running code is part of. A resource calls its `enlist`. */
export function currentUnitOfWork(): UnitOfWork | undefined {
  return ambientUnit.get()?.unit;
}

/** Whether work that waits for the running code has a transaction of `resource` open. */
export function isHeldAround(resource: TransactionalResource): boolean {
  for (let each = ambientUnit.get()?.around; each !== undefined; each = each.around) {
    if (each.unit?.holds(resource)) return true;
  }
  return false;
}

/** Tells whether what the running code has written is stored for good. `listener` must not throw. */
export function onUnitSettled(listener: Listener): void {
  ambientUnit.get()?.unit?.onSettled(listener);
}

/**
 * Calls `hook` when the unit of work has committed, outside it, and never after a rollback. The
 * caller of the work waits for it. What it throws is reported, and undoes nothing.
 *
 * @example
 * afterCommit(() => cache.delete(product.id));
 */
export function afterCommit(hook: () => unknown): void {
  if (typeof hook !== 'function') throw invalidOption('afterCommit', 'hook', 'a function', hook);
  const placement = ambientUnit.get();
  if (placement?.unit === undefined) {
    throw lanternError(
      'LANTERN_NO_UNIT_OF_WORK',
      'afterCommit() was called outside any unit of work. Mount unitOfWork() before this code, or ' +
        'wrap it in runInUnitOfWork().',
    );
  }
  const lease = ambientLease.get();
  const exchange = currentFrame()?.exchange;
  const fault = { source: 'afterCommit', name: hook.name || 'anonymous' } as const;
  placement.unit.onSettled(async (committed) => {
    try {
      if (committed) await ambientUnit.run({ unit: undefined, around: placement.around }, hook);
    } catch (thrown) {
      if (lease !== undefined) lease.report(thrown, fault);
      else report(thrown, fault, undefined, exchange);
    }
  });
}
