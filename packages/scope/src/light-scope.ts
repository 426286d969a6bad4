import { inspect } from 'node:util';
import type { RequestContext } from '@koa-lantern/context';
import type {
  AwilixContainer,
  CacheEntry,
  ContainerOptions,
  ResolveOptions,
  Resolver,
} from 'awilix';
import { refuse, scopeEnded } from './ended-scope.js';
import type { Host } from './host.js';
import { resolverOf } from './resolver-of.js';
import { guardSingleton, type Name } from './singleton-guard.js';

/** What `await`, `JSON.stringify` and `console.log` look for on any object. */
const PROBES = new Set<Name>(['then', 'toJSON', 'constructor', 'inspect']);

/** For all requests, because each scope finds its own context. */
const CONTEXT: Resolver<RequestContext> = {
  isLeakSafe: true,
  resolve: (scope) => LightScope.contextOf(scope as unknown as LightScope),
};

/**
 * The scope of one request or task, with the members of an awilix scope. The host's engine resolves
 * for it. An awilix scope of its own is made only to hold registrations or children.
 */
export class LightScope {
  readonly cache = new Map<Name, CacheEntry>();
  readonly options: ContainerOptions;

  readonly #host: Host;
  readonly #parent: AwilixContainer;
  /** Absent once the scope has ended. */
  #context: RequestContext | undefined;
  #registry: AwilixContainer | undefined;
  #cradle: object | undefined;
  #dispose: (() => Promise<void>) | undefined;

  constructor(
    host: Host,
    parent: AwilixContainer,
    context: RequestContext,
    dispose: () => Promise<void>,
  ) {
    this.options = parent.options;
    this.#host = host;
    this.#parent = parent === host.container ? host.gate : parent;
    this.#context = context;
    this.#dispose = dispose;
  }

  static contextOf(scope: LightScope): RequestContext {
    return scope.#context ?? refuse('requestContext');
  }

  /** Makes `scope` refuse to resolve, and cuts its ties to its request. */
  static end(scope: LightScope): void {
    scope.#context = scope.#dispose = undefined;
    scope.cache.clear();
  }

  get cradle(): object {
    return (this.#cradle ??= new Proxy(new CradleTarget(this), LightScope.#CRADLE));
  }

  get registrations(): AwilixContainer['registrations'] {
    return this.#registered().registrations;
  }

  // Like awilix's, the methods work without their object.

  readonly resolve = (name: Name, options?: ResolveOptions): unknown => {
    if (this.#context === undefined) refuse(name);
    return this.#host.engine.resolve(this.#asContainer(), name, options);
  };

  readonly getRegistration = (name: Name): Resolver<unknown> | null => {
    if (this.#registry !== undefined) return this.#registry.getRegistration(name);
    return name === 'requestContext' ? CONTEXT : this.#parent.getRegistration(name);
  };

  readonly hasRegistration = (name: Name): boolean => this.getRegistration(name) !== null;

  readonly register = (
    first: Name | Record<Name, Resolver<unknown>>,
    second?: Resolver<unknown>,
  ): this => {
    const given = typeof first === 'object' ? first : { [first]: second! };
    for (const name of Reflect.ownKeys(given)) {
      this.#registered().register(name, this.#guarded(name, given[name]!));
    }
    return this;
  };

  readonly build = (target: unknown, options?: object): unknown => {
    if (this.#context === undefined) throw scopeEnded('build anything');
    // awilix-koa builds a singleton controller in the first request's scope, and keeps it.
    if (isResolver(target)) return this.#guarded('controller', target).resolve(this.#asContainer());
    if (typeof target !== 'function') return this.#registered().build(target as never);
    return resolverOf(target, options).resolve(this.#asContainer());
  };

  readonly createScope = (): AwilixContainer => this.#registered().createScope();

  readonly dispose = (): Promise<void> => this.#dispose?.() ?? Promise.resolve();

  loadModules(...args: Parameters<AwilixContainer['loadModules']>): this | Promise<this> {
    const loaded: unknown = this.#registered().loadModules(...args);
    return loaded instanceof Promise ? loaded.then(() => this) : this;
  }

  inspect(): string {
    return this.#registered().inspect(0);
  }

  [inspect.custom](): string {
    return this.inspect();
  }

  /** Keeps the scope, and the services in it, out of a `ctx.state` that is sent or logged. */
  toJSON(): undefined {
    return undefined;
  }

  #asContainer(): AwilixContainer {
    return this as unknown as AwilixContainer;
  }

  #registered(): AwilixContainer {
    return (this.#registry ??= this.#parent.createScope().register({
      requestContext: { isLeakSafe: true, resolve: () => LightScope.contextOf(this) },
    }));
  }

  #guarded(name: Name, resolver: Resolver<unknown>): Resolver<unknown> {
    const isSingleton = resolver?.lifetime === 'SINGLETON';
    return isSingleton ? guardSingleton(this.#host.container, name, resolver) : resolver;
  }

  static readonly #CRADLE: ProxyHandler<CradleTarget> = {
    get({ scope }, name) {
      if (scope.#context === undefined && (typeof name === 'symbol' || PROBES.has(name))) return;
      if (name === Symbol.iterator) return Reflect.get(scope.#registered().cradle, name) as unknown;
      return scope.resolve(name);
    },
    set: ({ scope }, name, value) => Reflect.set(scope.#registered().cradle, name, value),
    has: () => false,
    ownKeys: ({ scope }) => (scope.#context ? Reflect.ownKeys(scope.#registered().cradle) : []),
    getOwnPropertyDescriptor: ({ scope }, name) =>
      Reflect.getOwnPropertyDescriptor(scope.#registered().cradle, name),
  };
}

/** `console.log` looks through a Proxy, at its target. */
class CradleTarget {
  constructor(readonly scope: LightScope) {}

  [inspect.custom](): string {
    return '[object AwilixContainerCradle]';
  }
}

function isResolver(target: unknown): target is Resolver<unknown> {
  return Boolean((target as Partial<Resolver<unknown>> | undefined)?.resolve);
}
