import type { RequestContext } from '@koa-lantern/context';
import { lanternError } from '@koa-lantern/context/internal';
import type { AwilixContainer, CacheEntry, Resolver } from 'awilix';
import type { Name } from './singleton-guard.js';

export function scopeEnded(action: string): Error {
  return lanternError(
    'LANTERN_SCOPE_ENDED',
    `Cannot ${action}: this scope has ended and its services are disposed. For work that outlives ` +
      'its request, use runLater(task), or runInScope(container, work) for a fresh scope now.',
  );
}

function refuse(name: Name): never {
  throw scopeEnded(`resolve "${String(name)}"`);
}

// What `await`, `JSON.stringify` and `console.log` look for on any object.
const PROBES = new Set(['then', 'toJSON', 'constructor', 'inspect']);

const endedCradle = new Proxy(Object.freeze({}), {
  get: (_target, name) => (typeof name === 'symbol' || PROBES.has(name) ? undefined : refuse(name)),
});

const endedCache = Object.assign(new Map<Name, CacheEntry>(), { get: refuse });

const DISPOSED = Promise.resolve();
const disposeAgain = (): Promise<void> => DISPOSED;

/** Like awilix's `asValue`, but `seal` can take the value away. */
export class ContextResolver implements Resolver<RequestContext> {
  readonly isLeakSafe = true;

  constructor(public context: RequestContext | undefined) {}

  resolve(): RequestContext {
    return this.context ?? refuse('requestContext');
  }
}

/**
 * Makes `scope` refuse to resolve. awilix's own `dispose()` would too, but at the price of several
 * promises, and with an error that has no code and names no way out.
 *
 * It also cuts the scope's ties to its request. Only a full garbage collection frees an awilix
 * scope, and all that the scope still refers to would be copied and kept until then.
 */
export function seal(scope: AwilixContainer): void {
  const members: Record<'resolve' | 'cradle' | 'cache' | 'dispose', unknown> = scope;
  members.resolve = refuse;
  members.cradle = endedCradle;
  // A service may have kept the earlier cradle. That one asks the cache for each scoped service.
  members.cache = endedCache;
  members.dispose = disposeAgain;
  const resolver = scope.getRegistration('requestContext');
  if (resolver instanceof ContextResolver) resolver.context = undefined;
}

export function isSealed(scope: AwilixContainer): boolean {
  return scope.cache === endedCache;
}
