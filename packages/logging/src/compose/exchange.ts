import type { LogFields } from '@koa-lantern/context';
import type { HeaderValues } from '@koa-lantern/redact';
import { routeOf } from '@koa-lantern/request';
import type { Capture } from '../capture/exchange.js';
import type { Verdict } from '../decide/exchange.js';
import type { BodyFields } from '../mask/body.js';

/** The `req` field of an exchange line. */
export interface LoggedRequest extends BodyFields {
  method: string;
  url: string;
  /** As @koa/router matched it, such as `/orders/:id`. */
  route?: string;
  /** With `operations`, the GraphQL operation or the JSON-RPC method. */
  operation?: string;
  /** The socket's peer, if the line has no `clientIp`. */
  remoteAddress?: string;
  headers: HeaderValues;
}

/** The `res` field of an exchange line. It is empty if nothing was sent. */
export interface LoggedResponse extends BodyFields {
  statusCode?: number;
  headers?: HeaderValues;
  /** Why the request or its operation was refused. `errors` names the fields that failed validation. */
  problem?: {
    code: string;
    errors?: { in?: string; field: string; code: string }[];
    truncated?: boolean;
  };
}

export interface ExchangeFields extends LogFields {
  req: LoggedRequest;
  res: LoggedResponse;
  responseTime: number;
  err?: Error;
}

/** The fields of an exchange line, in their order. They are not masked yet, and have no bodies. */
export function composeExchange(capture: Capture, { slow, sampleRate }: Verdict): ExchangeFields {
  const fields: ExchangeFields = {
    req: composeRequest(capture),
    res: { statusCode: capture.status, headers: capture.responseHeaders },
    responseTime: Math.round(capture.elapsedMs),
  };
  const { problem } = capture.exchange;
  // A middleware above may have put another reply in its place.
  if (problem && capture.status! >= 400) fields.res.problem = problem as LoggedResponse['problem'];
  else if (capture.operation?.failure)
    fields.res.problem = { code: capture.operation.failure.code };
  // Only where they apply: an `undefined` would take a binding of the same name off the line.
  if (capture.error !== undefined) fields.err = capture.error;
  if (capture.aborted) fields.aborted = true;
  if (slow) fields.slow = true;
  if (sampleRate !== undefined) fields.sampleRate = sampleRate;
  return fields;
}

export function composeRequest({
  ctx,
  exchange,
  method,
  operation,
  remoteAddress,
}: Capture): LoggedRequest {
  return {
    method,
    url: ctx.originalUrl,
    route: routeOf(ctx),
    operation: operation?.name,
    remoteAddress: exchange.context.clientIp === undefined ? remoteAddress : undefined,
    headers: ctx.req.headers,
  };
}
