import type { Exchange } from '@koa-lantern/context/internal';
import { routeOf, tapUpgrade, type UpgradeTap } from '@koa-lantern/request';
import type { Context } from 'koa';
import { knownMethod } from '../attributes/http.js';
import { kindOf } from '../faults.js';
import { boundedValues } from './bounded.js';

/** What must be read when a request comes. A closed HTTP/2 stream no longer knows its socket. */
export interface Arrival {
  readonly method: string;
  readonly scheme: string;
  readonly upgrade: UpgradeTap | undefined;
}

export interface Outcome {
  method: string;
  route: string | undefined;
  /** Each has few values, so they suit the duration's histogram as well as the span. */
  attributes: Record<string, string | number>;
  /** Absent unless the server has failed. A client's leaving is no failure. */
  errorType: string | undefined;
}

const boundedRoute = boundedValues(1000);
const boundedErrorType = boundedValues(50);

export function arrivalOf(ctx: Context): Arrival {
  // Behind a proxy, Koa's `protocol` is whatever a header says.
  const scheme = ctx.secure ? 'https' : 'http';
  return { method: ctx.method, scheme, upgrade: tapUpgrade(ctx.req, ctx.res) };
}

export function outcomeOf(exchange: Exchange, { method, scheme, upgrade }: Arrival): Outcome {
  const { ctx } = exchange;
  const { req, res } = ctx;
  const route = routeOf(ctx);
  const status = upgrade?.() ?? (res.headersSent ? res.statusCode : undefined);
  const attributes: Outcome['attributes'] = {
    'http.request.method': knownMethod(method),
    'url.scheme': scheme,
    'network.protocol.version':
      req.httpVersionMajor >= 2 ? '2' : req.httpVersionMinor ? '1.1' : '1.0',
  };
  if (route !== undefined) attributes['http.route'] = boundedRoute(route);
  if (status !== undefined) attributes['http.response.status_code'] = status;

  let errorType: string | undefined;
  if (status !== undefined && status >= 500) errorType = String(status);
  else if (exchange.aborted && exchange.faulted)
    errorType = boundedErrorType(kindOf(exchange.error));
  if (errorType !== undefined) attributes['error.type'] = errorType;
  return { method, route, attributes, errorType };
}
