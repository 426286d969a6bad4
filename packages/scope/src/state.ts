import type { Scope } from './cradle.js';
import type { Lease } from './lease.js';

const LEASE = Symbol('koa-lantern.lease');

interface State {
  [LEASE]: Lease;
}

// One descriptor for all requests keeps every `ctx.state` on the same hidden class. It is not
// enumerable, because serialising a scope reads its cradle and so builds every service.
const CONTAINER: PropertyDescriptor & ThisType<State> = {
  configurable: true,
  enumerable: false,
  get(): Scope {
    return this[LEASE].scope;
  },
  set(scope: Scope): void {
    this[LEASE].scope = scope;
  },
};

/** Makes `state.container` the lease's scope. */
export function exposeScope(state: object, lease: Lease): void {
  Object.defineProperty(state, LEASE, { value: lease, configurable: true });
  Object.defineProperty(state, 'container', CONTAINER);
}
