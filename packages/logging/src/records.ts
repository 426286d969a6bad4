import type { HeaderValues } from '@koa-lantern/redact';
import type { BodyFields } from './body/describe.js';
import { Masked } from './logger/mask-fields.js';

/** The `req` field of an exchange line. */
export interface LoggedRequest extends BodyFields {
  method: string;
  url: string;
  /** As @koa/router matched it, such as `/orders/:id`. */
  route?: string;
  /** The socket's peer, if the line has no `clientIp`. */
  remoteAddress?: string;
  headers: HeaderValues;
}

/** The `res` field of an exchange line. It is empty if nothing was sent. */
export interface LoggedResponse extends BodyFields {
  statusCode?: number;
  headers?: HeaderValues;
}

// Every field is declared, so that all lines have them in one order. `writeExchangeDirectly`
// writes the same fields in that order.

export class RequestRecord extends Masked implements LoggedRequest {
  method = '';
  url = '';
  route: string | undefined;
  remoteAddress: string | undefined;
  headers!: HeaderValues;
  body: unknown;
  bodySize: number | undefined;
  bodyTruncated: true | undefined;
  bodyRebuilt: true | undefined;
  bodyOmitted: BodyFields['bodyOmitted'];
}

export class ResponseRecord extends Masked implements LoggedResponse {
  statusCode: number | undefined;
  headers: HeaderValues | undefined;
  body: unknown;
  bodySize: number | undefined;
  bodyTruncated: true | undefined;
  bodyOmitted: BodyFields['bodyOmitted'];
}

export function levelOfStatus(statusCode = 0): 'error' | 'warn' | undefined {
  if (statusCode >= 500) return 'error';
  return statusCode >= 400 ? 'warn' : undefined;
}

/** pino-http's three messages. */
export function messageOf(aborted: boolean, errored: boolean): string {
  if (errored) return 'request errored';
  return aborted ? 'request aborted' : 'request completed';
}
