import type { LogFields } from '@koa-lantern/context';
import type { HeaderValues, Redactor } from '@koa-lantern/redact';
import { UNREADABLE } from '@koa-lantern/redact/internal';
import { maskHeaders, type Masker } from '@koa-lantern/request';
import type { Bodies } from '../decide/exchange.js';
import { maskBody } from './body.js';
import { Masked } from './fields.js';

/**
 * Masks `req` and `res`, and adds the bodies. The logger masks the other fields, as on any line.
 * Gives a promise only if a body has to be inflated.
 */
export function maskExchange(
  fields: { req: object; res: object },
  bodies: Bodies,
  redactor: Redactor,
  masker?: Masker,
): Promise<unknown> | undefined {
  fields.req = maskRecord(fields.req, redactor, masker);
  fields.res = maskRecord(fields.res, redactor, masker);
  const request = addBody(fields.req, maskBody(bodies.request, 'request'));
  const response = addBody(fields.res, maskBody(bodies.response, 'response'));
  return request || response ? Promise.all([request, response]) : undefined;
}

function addBody(record: object, body: ReturnType<typeof maskBody>): Promise<object> | undefined {
  if (body instanceof Promise) return body.then((fields) => Object.assign(record, fields));
  return void Object.assign(record, body);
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
