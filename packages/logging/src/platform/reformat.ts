import { isIP } from 'node:net';
import type { LogFields } from '@koa-lantern/context';
import { currentFrame } from '@koa-lantern/context/internal';
import { is, parseJson, parseTraceparent } from '@koa-lantern/shared';
import { parseKeepingDigits } from '../mask/parse-json.js';
import type { LineKeys } from '../write/line-channel.js';
import { PLATFORMS, type Http } from './platforms.js';

/** What pino itself writes first. A field of the app's may have one of these names again. */
const START = /^\{(?:"level":[^,]*,?)?(?:"time":[^,}]*)?/;

const asFields = (value: unknown): LogFields | undefined =>
  is.object.accepts(value) ? (value as LogFields) : undefined;
const asText = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : undefined;

/**
 * Gives the function that turns a finished line into a platform's. It reads the line's text, so that
 * it cannot repeat what pino's `redact` or a hook has taken out.
 */
export function compileFormat(
  format: keyof typeof PLATFORMS,
  { messageKey, errorKey, nestedKey }: LineKeys,
): (text: string, level: number) => string {
  const platform = PLATFORMS[format];
  const spent = new Set([messageKey, ...(platform.moved ?? [])]);

  return (text, level) => {
    const line = asFields(parseKeepingDigits(text));
    // A `streamWrite` hook has made something else of it.
    if (line === undefined) return text;
    const own = (nestedKey && asFields(line[nestedKey])) || line;
    const start = asFields(parseJson(`${START.exec(text)![0].replace(/,$/, '')}}`)) ?? {};
    const isInSeconds = typeof start.time === 'number' && start.time < 1e11;
    const time = new Date(isInSeconds ? (start.time as number) * 1000 : (start.time as number));
    for (const key in start) if (line[key] === start[key]) line[key] = undefined;
    if (line[messageKey] === undefined)
      [line[messageKey], line.message] = [line.message, undefined];
    const fields = platform.fields({
      level,
      time: (Number.isNaN(time.getTime()) ? new Date() : time).toISOString(),
      message: line[messageKey],
      line,
      traceId: asText(line.trace_id),
      spanId: asText(line.span_id),
      callersTraceId: parseTraceparent(currentFrame()?.exchange?.ctx.req.headers.traceparent)
        ?.traceId,
      error: asFields(own[errorKey]),
      http: httpOf(own, line),
    });
    for (const key in line) {
      if (spent.has(key) || key === '__proto__' || line[key] === undefined) continue;
      // The platform would misread, or refuse, a field of the app's under one of its own names.
      const isFree =
        !Object.hasOwn(fields, key) || (fields[key] === undefined && asFields(line[key]));
      fields[isFree && key !== 'level' && key !== 'time' ? key : `${key}_`] = line[key];
    }
    return JSON.stringify(fields) + text.slice(text.lastIndexOf('}') + 1);
  };
}

function httpOf(own: LogFields, line: LogFields): Http | undefined {
  // pino-http binds the request, so it is not among the nested fields.
  const [req, res] = [asFields(own.req ?? line.req), asFields(own.res)];
  const [method, url] = [asText(req?.method), asText(req?.url)];
  if (method === undefined || url === undefined || typeof own.responseTime !== 'number')
    return undefined;
  const isOutbound = own.direction === 'outbound';
  const [sent, received] = [asFields(req!.headers), asFields(res?.headers)];
  const ip = asText(line.clientIp ?? req!.remoteAddress);
  return {
    ...{ isOutbound, method, url, ms: own.responseTime },
    status: wholeOf(res?.statusCode),
    userAgent: asText(sent?.['user-agent']),
    referer: asText(sent?.referer),
    // Elasticsearch refuses a line whose address is a mask.
    ip: !isOutbound && isIP(ip ?? '') ? ip : undefined,
    requestBytes: wholeOf(req!.bodySize ?? sent?.['content-length']),
    responseBytes: wholeOf(res?.bodySize ?? received?.['content-length']),
  };
}

function wholeOf(value: unknown): number | undefined {
  return /^\d{1,15}$/.test(String(value)) ? Number(value) : undefined;
}
