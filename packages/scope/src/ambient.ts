import { createSlot, SCOPE_SLOT } from '@koa-lantern/context/internal';
import { lanternError } from '@koa-lantern/shared';
import type { Scope } from './cradle.js';
import type { Lease } from './lease.js';

export const ambientLease = createSlot<Lease>(SCOPE_SLOT);

/** The scope of the running request, task or `runInScope` call, or `undefined` outside any. */
export function currentScope(): Scope | undefined {
  return ambientLease.get()?.scope;
}

/** Like `currentScope`, but throws `LANTERN_NO_SCOPE` outside any scope. */
export function requireScope(): Scope {
  return requireLease('requireScope').scope;
}

export function requireLease(caller: string): Lease {
  const lease = ambientLease.get();
  if (lease === undefined) {
    throw lanternError(
      'LANTERN_NO_SCOPE',
      `${caller}() was called outside any scope. In a Koa app, mount requestScope(container) ` +
        'before this code. Elsewhere, wrap it in runInScope(container, …). For a callback that a ' +
        'pool or an emitter calls, use bindContext().',
    );
  }
  return lease;
}
