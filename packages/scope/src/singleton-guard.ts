import { lanternError } from '@koa-lantern/shared';
import type { AwilixContainer, Resolver } from 'awilix';

export type Name = string | symbol;
export type Lookup = (name: Name) => Resolver<unknown> | null;

/** A child of `container` whose own scopes find their registrations through `lookup`. */
export function createGate(container: AwilixContainer, lookup: Lookup): AwilixContainer {
  return Object.assign(container.createScope(), { getRegistration: lookup });
}

/**
 * Looks registrations up in `container`, and guards the singletons among them. It asks anew each
 * time, so that what is registered or replaced later counts too.
 */
export function guardedLookup(container: AwilixContainer): Lookup {
  const guards = new Map<Name, { original: Resolver<unknown>; guarded: Resolver<unknown> }>();
  return (name) => {
    const original = container.getRegistration(name);
    if (original?.lifetime !== 'SINGLETON') return original;
    const known = guards.get(name);
    if (known?.original === original) return known.guarded;
    const guarded = guardSingleton(container, name, original);
    guards.set(name, { original, guarded });
    return guarded;
  };
}

/**
 * Makes a singleton take its dependencies from `container`, never from the scope that first asks
 * for it. awilix's `strict` does that too, but it also forbids depending on a transient, which is
 * the default lifetime, so it cannot be switched on for the user.
 */
export function guardSingleton<T>(
  container: AwilixContainer,
  singleton: Name,
  resolver: Resolver<T>,
): Resolver<T> {
  function resolve(scope: AwilixContainer): T {
    const lookup = guardedLookup(container);
    let asker: AwilixContainer | undefined = scope;
    const view = createGate(container, (name) => {
      const found = lookup(name);
      const isScoped =
        name === 'requestContext' ||
        (found === null
          ? asker?.hasRegistration(name)
          : found.lifetime === 'SCOPED' && !found.isLeakSafe);
      return isScoped ? refusal(singleton, name) : found;
    }).createScope();
    try {
      // With the container's cache, a scoped service marked `isLeakSafe` is disposed with it.
      return resolver.resolve(Object.assign(view, { cache: container.cache }));
    } finally {
      // A singleton may keep its cradle, which must not keep the first request alive.
      asker = undefined;
    }
  }
  return { ...resolver, resolve };
}

function refusal(singleton: Name, dependency: Name): Resolver<never> {
  return {
    // Or a strict container would throw its own error first, which names no fix.
    isLeakSafe: true,
    resolve() {
      throw lanternError(
        'LANTERN_CAPTIVE_DEPENDENCY',
        `The singleton "${String(singleton)}" depends on "${String(dependency)}", which belongs ` +
          'to one request, and would keep it for all later ones. Register it as scoped instead, ' +
          'or have its methods call currentContext() or requireScope() each time they run.',
      );
    },
  };
}
