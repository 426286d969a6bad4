import type { RequestContext } from '@koa-lantern/context';
import type { AwilixContainer } from 'awilix';

/**
 * What a scope can resolve. Add your own services by augmentation:
 *
 * @example
 * declare module 'koa-lantern/scope' {
 *   interface ScopeCradle {
 *     mailer: Mailer;
 *   }
 * }
 */
export interface ScopeCradle {
  requestContext: RequestContext;
}

/** The awilix scope of one request, task or `runInScope` call. */
export type Scope = AwilixContainer<ScopeCradle>;

declare module 'koa' {
  interface DefaultState {
    /** The request's awilix scope, made on first use. */
    get container(): Scope;
    set container(container: AwilixContainer);
  }
}
