import type { LogFields } from '@koa-lantern/context';
import type { Frame } from '@koa-lantern/context/internal';
import type { HeaderValues, Redactor } from '@koa-lantern/redact';
import { UNREADABLE, withMemoryOf } from '@koa-lantern/redact/internal';
import { learnSecrets, maskHeaders, type Masker } from '@koa-lantern/request';
import type { Bodies } from '../decide/exchange.js';
import { IS_SERVERLESS } from '../write/serverless.js';
import { maskBodies } from './body.js';
import { Masked } from './fields.js';
import { readBody, textOf, type Reading } from './read-body.js';

/** Where an exchange took place. */
export interface Place {
  frame: Frame;
  path: string;
  /** It is a call that was made in the frame, and not the frame's own request. */
  outbound?: boolean;
  /** Gives what knows the route's secret parameters. */
  masker?(): Masker;
}

/**
 * Masks `req` and `res`, and adds the bodies. The logger masks the other fields, as on any line.
 * Gives a promise only if a body has to be inflated.
 */
export function maskExchange(
  fields: { req: object; res: object },
  bodies: Bodies,
  redactor: Redactor,
  place: Place,
): Promise<void> | undefined {
  function mask(sent: Reading, received: Reading): void {
    const own = place.outbound ? undefined : { request: textOf(sent), response: textOf(received) };
    learnSecrets(place.frame, redactor, own);
    withMemoryOf(place.frame, () => {
      // The bodies first, since a header may repeat what they give away.
      const { request, response } = maskBodies(sent, received, place.path);
      const masker = place.masker?.();
      fields.req = Object.assign(maskRecord(fields.req, redactor, masker), request);
      fields.res = Object.assign(maskRecord(fields.res, redactor, masker), response);
    });
  }
  const sent = readBody(bodies.request, IS_SERVERLESS);
  const received = readBody(bodies.response, IS_SERVERLESS);
  if (!(sent instanceof Promise || received instanceof Promise)) return void mask(sent, received);
  return Promise.all([sent, received]).then((both) => mask(...both));
}

/** A masked copy of `req` or `res`. `masker` knows the route's secret parameters. */
export function maskRecord(record: object, redactor: Redactor, masker: Masker): Masked {
  const masked = new Masked(redactor) as Masked & LogFields;
  for (const key in record) {
    const value = (record as LogFields)[key];
    if (value === undefined) continue;
    try {
      masked[key] = maskMember(record as LogFields, key, redactor, masker);
    } catch {
      masked[key] = key === 'headers' ? {} : UNREADABLE;
    }
  }
  return masked;
}

function maskMember(record: LogFields, key: string, redactor: Redactor, masker: Masker): unknown {
  const value = record[key];
  switch (key) {
    case 'method':
    case 'route':
    case 'statusCode':
      return value;
    case 'url':
      // `/reset/confirm` is no secret, although `/reset/:token` would match it.
      if (value === record.route) return value;
      return redactor.url(masker?.(value as string) ?? (value as string));
    case 'headers':
      return maskHeaders(redactor.headers(value as HeaderValues), masker);
    default:
      return (redactor.value({ [key]: value }) as LogFields)[key];
  }
}
