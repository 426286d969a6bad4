import type { RequestContext } from '@koa-lantern/context';
import type { Redactor } from '@koa-lantern/redact';
import { checkOptions, invalidOption, is, isLogger, isRedactor } from '@koa-lantern/shared';
import { BODY_CHECKS, type BodyOptions } from '../decide/body-policy.js';
import type { PinoLogger } from '../logger/state.js';

/** One outbound call, as a body predicate gets it. */
export interface FetchCall {
  method: string;
  /** Not masked. */
  url: URL;
  headers: Headers;
  /** Absent until the response has come, and if the call failed. */
  status?: number;
}

/** The message of the tracing channel `koa-lantern:fetch`. A subscriber to `start` may add headers. */
export interface FetchMessage extends FetchCall {
  /** Whether `hosts` lets this host have the context's headers. */
  propagates: boolean;
  /** That of the call's log line, for a subscriber that passes the URL on. */
  redactor?: Redactor;
}

/** A field of the context, or a function of it. No header is sent for `undefined`. */
export type ContextHeader = keyof RequestContext | ((context: RequestContext) => unknown);

export interface FetchOptions extends BodyOptions<FetchCall> {
  /** Default: that of the current request's `httpLogger`. With neither, the call is not logged. */
  logger?: PinoLogger;
  /** Default: the logger's. */
  redactor?: Redactor;
  /** Default: the global `fetch`. */
  fetch?: typeof fetch;
  /** Default: `X-Correlation-Id`. `false` sends none. */
  correlationHeader?: string | false;
  /** More headers, such as `{ 'X-Tenant-Id': 'tenantId' }`. */
  contextHeaders?: Readonly<Record<string, ContextHeader>>;
  /** Only these get the headers: `api.example.com`, `*.internal` or `localhost:8080`. Default: all. */
  hosts?: readonly string[];
}

export function checkFetchOptions(owner: string, options: FetchOptions): void {
  checkOptions(owner, options, {
    logger: isLogger,
    redactor: isRedactor,
    fetch: is.function,
    correlationHeader: is.either(is.headerName, is.oneOf(false)),
    contextHeaders: is.object,
    hosts: is.listOf(is.text),
    ...BODY_CHECKS,
  });
  for (const [name, source] of Object.entries(options.contextHeaders ?? {})) {
    if (!is.headerName.accepts(name) || !is.either(is.text, is.function).accepts(source)) {
      const expected =
        "header names with a context field or a function: { 'X-Tenant': 'tenantId' }";
      throw invalidOption(owner, 'contextHeaders', expected, { [name]: source });
    }
  }
}
