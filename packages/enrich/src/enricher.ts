import type { RequestContext } from '@koa-lantern/context';
import type { Context } from 'koa';

/** Fields for the context. Declare your own by augmenting `RequestContext`. */
export type Enrichment = Partial<RequestContext>;

/** The second argument of `enrich`. */
export interface EnricherAttempt {
  /** Aborted on a timeout, and when another enricher's critical failure ends the request. */
  readonly signal: AbortSignal;
  /** 1 on the first try. */
  readonly attempt: number;
  /** What is known so far. To add to it, return the fields. */
  readonly context: Readonly<RequestContext>;
}

export interface ResilienceOptions {
  /** How long one asynchronous attempt may take. Default: 5000. */
  timeoutMs?: number;
  /** How often an enricher that fails is run, the first time included. Default: 1. */
  maxAttempts?: number;
  /** The wait before the first retry. It doubles each time. Default: 100. */
  retryDelayMs?: number;
  /** The longest wait before a retry. Default: 2000. */
  maxRetryDelayMs?: number;
}

/**
 * Adds fields to the request's context. Its resilience options override those of `enrich()`.
 *
 * @example
 * const tenant: Enricher = {
 *   name: 'tenant',
 *   when: (ctx) => ctx.subdomains.length > 0,
 *   enrich: (ctx) => ({ tenantId: ctx.subdomains[0] }),
 * };
 */
export interface Enricher extends ResilienceOptions {
  /** Each name runs once per request, however often it is mounted. */
  name: string;
  /** Lower runs first. Default: 100, after the built-in enrichers. */
  priority?: number;
  /** Names of enrichers that must have ended, well or not, before this one starts. */
  needs?: readonly string[];
  /** A failure ends the request, instead of being logged and skipped. Default: false. */
  critical?: boolean;
  /** The status of a critical failure, unless `ctx.throw` gave one. Default: 500; 503 on timeout. */
  status?: number;
  /** The enricher is skipped if this gives false. */
  when?(ctx: Context): boolean | PromiseLike<boolean>;
  enrich(
    ctx: Context,
    attempt: EnricherAttempt,
  ): Enrichment | void | PromiseLike<Enrichment | void>;
}
