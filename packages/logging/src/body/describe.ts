import { channel } from 'node:diagnostics_channel';
import { mediaType } from '@koa-lantern/context/internal';
import { TRUNCATED } from '@koa-lantern/redact/internal';
import { IS_SERVERLESS } from '../serverless.js';
import { decodeText } from './charset.js';
import { inflate, inflateNow, type Inflated } from './inflate.js';
import { grouped } from './rebuild.js';
import type { Recording } from './recording.js';

/** What a line says of one body. */
export interface BodyFields {
  /** Text as it was sent, apart from the masks. With `bodyFormat: 'object'`, it may be parsed. */
  body?: unknown;
  /** Bytes on the wire. */
  bodySize?: number;
  bodyTruncated?: true;
  /** The bytes were gone, so `body` is the parser's result, as JSON. */
  bodyRebuilt?: true;
  bodyOmitted?: 'content-type' | 'unread' | 'encoding' | 'redaction-failed';
}

const cuts = channel('koa-lantern:log:truncated');

/** A body that was there and could not be seen. */
export const UNREAD = Symbol('unread');
export type SeenBody = Recording | typeof UNREAD | undefined;

/** Puts the body on `fields`. Returns a promise only for a compressed one that may wait. Never throws. */
export function describeBody(
  fields: BodyFields,
  seen: SeenBody,
  atOnce = IS_SERVERLESS,
): Promise<void> | undefined {
  if (seen === undefined || (seen !== UNREAD && seen.complete && seen.size === 0)) return;
  if (seen === UNREAD) return void (fields.bodyOmitted = 'unread');
  fields.bodySize = seen.size;
  if (!seen.wanted) return void (fields.bodyOmitted = 'content-type');

  const { start, cut } = seen.finish();
  if (typeof start === 'string' || seen.coding === undefined) {
    return void describeStart(fields, seen, start, cut);
  }
  const describe = (head: Inflated): void => {
    if (head === undefined) fields.bodyOmitted = 'encoding';
    else describeStart(fields, seen, head.bytes, cut || head.overflowed);
  };
  const given = [start, seen.coding, seen.policy.maxBodyBytes, cut] as const;
  return atOnce ? void describe(inflateNow(...given)) : inflate(...given).then(describe);
}

function describeStart(
  fields: BodyFields,
  { policy, contentType, rebuilt }: Recording,
  start: string | Buffer,
  cut: boolean,
): void {
  try {
    const text = typeof start === 'string' ? start : decodeText(start, contentType, cut);
    if (text === undefined) return void (fields.bodyOmitted = 'encoding');
    const type = rebuilt ? 'application/json' : contentType;
    const masked = policy.redactor.text(text, type, { truncated: cut });
    if (cut) {
      fields.body = masked + TRUNCATED;
      fields.bodyTruncated = true;
      cuts.publish({ body: 'method' in fields ? 'request' : 'response' });
    } else {
      fields.body = policy.parsed ? parse(masked, mediaType(type)) : masked;
    }
    if (rebuilt) fields.bodyRebuilt = true;
  } catch {
    fields.bodyOmitted = 'redaction-failed';
  }
}

function parse(text: string, type: string): unknown {
  const isForm = type === 'application/x-www-form-urlencoded';
  if (isForm && !/^\s*[<{[]/.test(text)) return grouped(new URLSearchParams(text));
  try {
    return isForm || type.includes('json') ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}
