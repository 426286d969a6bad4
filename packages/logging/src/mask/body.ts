import { channel } from 'node:diagnostics_channel';
import { learnedCount, TRUNCATED } from '@koa-lantern/redact/internal';
import { mediaType, parseJson } from '@koa-lantern/shared';
import { grouped } from '../capture/rebuild.js';
import type { Recording } from '../capture/recording.js';
import { outlineOf } from './outline.js';
import { parseKeepingDigits } from './parse-json.js';
import type { ReadBody, Reading } from './read-body.js';
import { reveal } from './reveal.js';

/** What a line says of one body. */
export interface BodyFields {
  /** Text as it was sent, apart from the masks. With `bodyFormat: 'object'`, it may be parsed. */
  body?: unknown;
  /** Bytes on the wire. */
  bodySize?: number;
  bodyTruncated?: true;
  /** It was too long, so `body` is JSON with its long texts and lists shortened. */
  bodyOutlined?: true;
  /** The bytes were gone, so `body` is the parser's result, as JSON. */
  bodyRebuilt?: true;
  bodyOmitted?: 'content-type' | 'unread' | 'encoding' | 'unparsed' | 'redaction-failed';
}

export type MaskedBodies = Record<'request' | 'response', BodyFields | undefined>;

const cuts = channel('koa-lantern:log:truncated');

/** Masks the bodies of an exchange at `path`. Each may repeat a secret that the other gives away. */
export function maskBodies(sent: Reading, received: Reading, path: string): MaskedBodies {
  let request = maskBody(sent, path);
  const known = learnedCount();
  const response = maskBody(received, path);
  if (learnedCount() > known) request = maskBody(sent, path);
  if (request?.bodyTruncated ?? request?.bodyOutlined) cuts.publish({ body: 'request' });
  if (response?.bodyTruncated ?? response?.bodyOutlined) cuts.publish({ body: 'response' });
  return { request, response };
}

function maskBody(reading: Reading, path: string): BodyFields | undefined {
  if (reading === undefined || !('text' in reading)) return reading;
  const { text, contentType, cut, recording } = reading;
  try {
    const masked = recording.policy.redactor.text(text, contentType, { truncated: cut, path });
    // After the start has been masked, which teaches the redactor the secrets in it.
    const outlined = cut ? outline(recording, path) : undefined;
    if (outlined !== undefined) return outlined;
    const fields = present(masked, reading);
    if (recording.rebuilt && !fields.bodyOmitted) fields.bodyRebuilt = true;
    return fields;
  } catch {
    return { bodySize: recording.size, bodyOmitted: 'redaction-failed' };
  }
}

function outline({ object, policy, size }: Recording, path: string): BodyFields | undefined {
  if (object === undefined || policy.reveal !== undefined) return undefined;
  const json = outlineOf(object, policy.maxBodyBytes, policy.redactor, path);
  if (json === undefined) return undefined;
  return {
    body: policy.parsed ? (parseJson(json) ?? json) : json,
    bodySize: size,
    bodyOutlined: true,
  };
}

function present(masked: string, { text, contentType, cut, recording }: ReadBody): BodyFields {
  const { policy, size: bodySize } = recording;
  if (policy.reveal !== undefined) {
    const given = cut ? undefined : parse(text, contentType);
    if (given === undefined) return { bodySize, bodyOmitted: 'unparsed' };
    const body = reveal(given, parse(masked, contentType, parseKeepingDigits), policy.reveal);
    return { body: policy.parsed ? body : JSON.stringify(body), bodySize };
  }
  if (cut) return { body: masked + TRUNCATED, bodySize, bodyTruncated: true };
  const parsed = policy.parsed ? parse(masked, contentType) : undefined;
  return { body: parsed === undefined ? masked : parsed, bodySize };
}

function parse(text: string, contentType: string, parser = parseJson): unknown {
  const type = mediaType(contentType);
  const isForm = type === 'application/x-www-form-urlencoded';
  if (isForm && !/^\s*[<{[]/.test(text)) return grouped(new URLSearchParams(text));
  return isForm || type.includes('json') ? parser(text) : undefined;
}
