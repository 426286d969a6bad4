import type { AwilixContainer, CacheEntry, ResolveOptions, Resolver } from 'awilix';
import { createGate, type Name } from './singleton-guard.js';

/**
 * One awilix scope that resolves for many. Resolving is synchronous, so for its duration the scope
 * takes on the cache and the registrations of whoever asks. Lifetimes, cycles and `strict` thus
 * stay awilix's own work, while a request is spared `createScope()`, whose result only a full
 * garbage collection frees.
 */
export class Engine {
  readonly #scope: AwilixContainer;
  readonly #idleCache: Map<Name, CacheEntry>;
  readonly #redirected = new WeakMap<Resolver<unknown>, Resolver<unknown>>();
  #client: AwilixContainer | undefined;

  constructor(container: AwilixContainer) {
    const lookup = (name: Name): Resolver<unknown> | null => {
      const resolver = this.#client?.getRegistration(name);
      return resolver ? (this.#redirected.get(resolver) ?? this.#redirect(resolver)) : null;
    };
    this.#scope = createGate(container, lookup).createScope();
    this.#idleCache = this.#scope.cache;
  }

  resolve(client: AwilixContainer, name: Name, options: ResolveOptions | undefined): unknown {
    const outer = this.#client;
    this.#serve(client);
    try {
      return this.#scope.resolve(name, options);
    } finally {
      this.#serve(outer);
    }
  }

  #serve(client: AwilixContainer | undefined): void {
    this.#client = client;
    (this.#scope as { cache: unknown }).cache = client?.cache ?? this.#idleCache;
  }

  /** A service may keep the container or cradle that it is given, so it must never get ours. */
  #redirect(resolver: Resolver<unknown>): Resolver<unknown> {
    const redirected = {
      ...resolver,
      resolve: (container: AwilixContainer) =>
        resolver.resolve(container === this.#scope ? this.#client! : container),
    };
    // awilix reads these from the resolver, where they may also be inherited.
    for (const name of ['lifetime', 'isLeakSafe', 'dispose']) {
      Reflect.set(redirected, name, Reflect.get(resolver, name));
    }
    this.#redirected.set(resolver, redirected);
    return redirected;
  }
}
