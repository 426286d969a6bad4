/** Who is calling, as far as the app's authentication has established it. */
export interface ContextUser {
  id?: string;
  name?: string;
  email?: string;
  roles?: string[];
  claims?: Record<string, unknown>;
}

/**
 * What is known about the current request, task or script. Add your own fields by augmentation:
 *
 * @example
 * declare module 'koa-lantern/context' {
 *   interface RequestContext {
 *     plan?: 'free' | 'paid';
 *   }
 * }
 */
export interface RequestContext {
  requestId: string;
  correlationId: string;
  requestTime?: Date;
  clientIp?: string;
  culture?: string;
  timeZone?: string;
  user?: ContextUser;
  tenantId?: string;
}

/** Fields that go on every log line of one request. */
export type LogFields = Record<string, unknown>;

declare module 'koa' {
  interface DefaultState {
    /** The same object as `currentContext()`. */
    requestContext: RequestContext;
  }
}
