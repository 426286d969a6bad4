import type { Scope } from './cradle.js';
import type { Lease } from './lease.js';

/** A base class that hands back its argument lets a subclass put a private field on any object. */
class Adopter {
  constructor(target: object) {
    return target;
  }
}

/** Unlike a hidden property, a private field costs no call to `defineProperty`. */
class State extends Adopter {
  #lease!: Lease;

  static attach(state: object, lease: Lease): void {
    (#lease in state ? state : new State(state)).#lease = lease;
  }

  // One descriptor for all requests keeps every `ctx.state` on the same hidden class. It is enumerable,
  // so that `ctx.state = { ...ctx.state, user }` keeps the scope, as it does under awilix-koa.
  static readonly CONTAINER: PropertyDescriptor & ThisType<State> = {
    configurable: true,
    enumerable: true,
    get(): Scope {
      return this.#lease.scope;
    },
    set(scope: Scope): void {
      this.#lease.scope = scope;
    },
  };
}

/** Makes `state.container` the lease's scope. */
export function exposeScope(state: object, lease: Lease): void {
  State.attach(state, lease);
  Object.defineProperty(state, 'container', State.CONTAINER);
}
