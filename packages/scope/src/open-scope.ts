import type { RequestContext } from '@koa-lantern/context';
import { Lifetime, type AwilixContainer, type Resolver } from 'awilix';
import type { Scope } from './cradle.js';
import { ContextResolver, isSealed, scopeEnded } from './ended-scope.js';
import type { Host } from './host.js';
import { guardSingleton, type Name } from './singleton-guard.js';

/** The members that are replaced on each scope, without awilix's overloads. */
interface Members {
  register(first: Name | Record<Name, Resolver<unknown>>, second?: Resolver<unknown>): unknown;
  build(target: unknown, options?: unknown): unknown;
  dispose(): Promise<void>;
}

/** A real awilix scope below `parent`, with `requestContext` in it. */
export function openScope(
  host: Host,
  parent: AwilixContainer,
  context: RequestContext,
  dispose: () => Promise<void>,
): Scope {
  const scope = (parent === host.container ? host.gate : parent).createScope<Scope['cradle']>();
  const members = scope as Members;
  const { register, build } = members;
  register({ requestContext: new ContextResolver(context) });

  const guardedRegister: Members['register'] = (first, second) => {
    register(first, second);
    for (const name of typeof first === 'object' ? Reflect.ownKeys(first) : [first]) {
      const resolver = scope.getRegistration(name);
      if (isSingleton(resolver)) register(name, guardSingleton(host.container, name, resolver));
    }
    return scope;
  };
  const guardedBuild: Members['build'] = (target, options) => {
    if (isSealed(scope)) throw scopeEnded('build anything');
    // awilix-koa builds a singleton controller in the first request's scope, and keeps it.
    return isSingleton(target)
      ? build(guardSingleton(host.container, 'controller', target))
      : build(target, options);
  };
  // Declared first and then assigned: V8 puts a function literal that is assigned to a property in
  // the old generation, which costs a microsecond here.
  members.register = guardedRegister;
  members.build = guardedBuild;
  members.dispose = dispose;
  return scope;
}

function isSingleton(target: unknown): target is Resolver<unknown> {
  return (target as Resolver<unknown> | null | undefined)?.lifetime === Lifetime.SINGLETON;
}
