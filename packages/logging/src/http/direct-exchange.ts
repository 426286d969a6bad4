import type { HeaderValues } from '@koa-lantern/redact';
import { headersJson, jsonString } from '@koa-lantern/redact/internal';
import type { BodyFields } from '../body/describe.js';
import { STATE, type OwnLogger } from '../logger/state.js';
import type { RequestRecord } from '../records.js';
import type { Draft } from './pino-http-hooks.js';

/**
 * Writes the line of a request that was answered without an error, as `DirectWriter` does other
 * lines. The headers are not masked yet. False if pino has to write it.
 */
export function writeExchangeDirectly(
  logger: OwnLogger,
  level: string,
  { fields, message }: Draft,
  received: HeaderValues,
  sent: HeaderValues,
): boolean {
  const { direct, redactor } = logger[STATE];
  if (direct === undefined || !logger.isLevelEnabled(level)) return false;
  const { req, res, responseTime, slow, sampleRate } = fields;
  try {
    let members = direct.leadOf(logger, fields);
    if (members === undefined) return false;
    members +=
      `,"req":{${requestMembers(req)},"headers":${headersJson(redactor, received)}${bodyMembers(req)}}` +
      `,"res":{"statusCode":${res.statusCode},"headers":${headersJson(redactor, sent)}${bodyMembers(res)}}` +
      `,"responseTime":${responseTime}`;
    if (slow) members += ',"slow":true';
    if (sampleRate !== undefined) members += `,"sampleRate":${sampleRate}`;
    direct.write(logger, logger.levels.values[level]!, members, message);
    return true;
  } catch {
    // The other way leaves out what a censor fails on, and says so.
    return false;
  }
}

function requestMembers({ method, url, route, remoteAddress }: RequestRecord): string {
  let json = `"method":${jsonString(method)},"url":${jsonString(url)}`;
  if (route !== undefined) json += `,"route":${jsonString(route)}`;
  if (remoteAddress !== undefined) json += `,"remoteAddress":${jsonString(remoteAddress)}`;
  return json;
}

function bodyMembers(fields: BodyFields): string {
  const { body, bodySize, bodyOmitted } = fields;
  let json = body === undefined ? '' : `,"body":${JSON.stringify(body)}`;
  if (bodySize !== undefined) json += `,"bodySize":${bodySize}`;
  if (fields.bodyTruncated) json += ',"bodyTruncated":true';
  if (fields.bodyRebuilt) json += ',"bodyRebuilt":true';
  return bodyOmitted === undefined ? json : `${json},"bodyOmitted":"${bodyOmitted}"`;
}
