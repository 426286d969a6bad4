import { channel } from 'node:diagnostics_channel';
import { TRUNCATED } from '@koa-lantern/redact/internal';
import { mediaType } from '@koa-lantern/shared';
import { grouped } from '../capture/rebuild.js';
import { UNREAD, type Recording, type SeenBody } from '../capture/recording.js';
import { IS_SERVERLESS } from '../write/serverless.js';
import { decodeText } from './charset.js';
import { inflate, inflateNow, type Inflated } from './inflate.js';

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

type Side = 'request' | 'response';

const cuts = channel('koa-lantern:log:truncated');

/** Gives a promise only for a compressed body, and not if it is wanted `atOnce`. Never throws. */
export function maskBody(
  seen: SeenBody,
  side: Side,
  atOnce = IS_SERVERLESS,
): BodyFields | undefined | Promise<BodyFields> {
  if (seen === UNREAD) return { bodyOmitted: 'unread' };
  if (seen === undefined || (seen.complete && seen.size === 0)) return undefined;
  const bodySize = seen.size;
  if (!seen.wanted) return { bodySize, bodyOmitted: 'content-type' };

  const { start, cut } = seen.finish();
  if (typeof start === 'string' || !seen.coding) return maskStart(seen, side, start, cut);
  const maskInflated = (head: Inflated): BodyFields =>
    head === undefined
      ? { bodySize, bodyOmitted: 'encoding' }
      : { ...maskStart(seen, side, head.bytes, cut || head.overflowed), bodySize };
  const given = [start, seen.coding, seen.policy.maxBodyBytes, cut] as const;
  return atOnce ? maskInflated(inflateNow(...given)) : inflate(...given).then(maskInflated);
}

function maskStart(seen: Recording, side: Side, start: string | Buffer, cut: boolean): BodyFields {
  const { policy, contentType, rebuilt, size: bodySize } = seen;
  try {
    const text = typeof start === 'string' ? start : decodeText(start, contentType, cut);
    if (text === undefined) return { bodySize, bodyOmitted: 'encoding' };
    const type = rebuilt ? 'application/json' : contentType;
    const masked = policy.redactor.text(text, type, { truncated: cut });
    const fields: BodyFields = cut
      ? { body: masked + TRUNCATED, bodySize, bodyTruncated: true }
      : { body: policy.parsed ? parse(masked, mediaType(type)) : masked, bodySize };
    if (cut) cuts.publish({ body: side });
    if (rebuilt) fields.bodyRebuilt = true;
    return fields;
  } catch {
    return { bodySize, bodyOmitted: 'redaction-failed' };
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
