import type { Line } from './input/line.js';
import { asPinoFields } from './platform.js';

export type Fields = Record<string, unknown>;

/** A request and its reply. The entry's `time` is when it ended. */
export interface Exchange {
  direction: 'inbound' | 'outbound';
  /** Like `url`, empty if the line has none. */
  method: string;
  url: string;
  route: string | undefined;
  /** Of GraphQL or JSON-RPC. */
  operation: string | undefined;
  status: number | undefined;
  responseTime: number;
  aborted: boolean;
}

/** One JSON log line. Every text in it is untrusted. */
export interface Entry {
  /** As `JSON.parse` gives them, so integers past 2^53 are exact only in `text`. */
  fields: Fields;
  /** The JSON on one line, without its wrapper. */
  text: string;
  source: string;
  lineNumber: number;
  /** From 0. It tells apart the entries that share a line of the file, as in a list. */
  index: number;
  /** The service, pod or other instance that a wrapper names. */
  container: string | undefined;
  /** Epoch milliseconds: the line's own, else its wrapper's. */
  time: number | undefined;
  /** pino's numbers; 30 if the line has none. */
  level: number;
  message: string;
  /** For plain pino-http its `req.id`, by default a counter that each process starts at 1. */
  requestId: string | undefined;
  correlationId: string | undefined;
  traceId: string | undefined;
  spanId: string | undefined;
  jobId: string | undefined;
  exchange: Exchange | undefined;
}

const LEVELS: ReadonlyMap<string, number> = new Map([
  ['trace', 10],
  ['debug', 20],
  ['info', 30],
  ['warn', 40],
  ['error', 50],
  ['fatal', 60],
  ['warning', 40],
  ['critical', 60],
  ['alert', 60],
  ['emergency', 60],
]);

const NUMBER = /^\d+(?:\.\d+)?$/;
const ISO_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/;
const LAST_TIME = Date.UTC(9999, 0);

/** Gives `undefined` for a line that is no JSON object. */
export function parseEntry(
  line: Pick<Line, 'text' | 'source' | 'lineNumber' | 'container' | 'time'>,
): Entry | undefined {
  const text = line.text.trim();
  if (!text.startsWith('{') || !text.endsWith('}')) return undefined;
  let fields: Fields;
  try {
    fields = asPinoFields(JSON.parse(text) as Fields);
  } catch {
    return undefined;
  }
  const req = asFields(fields.req);
  return {
    fields,
    text,
    source: line.source,
    lineNumber: line.lineNumber,
    index: 0,
    container: line.container,
    time: toTime(fields.time ?? fields.timestamp ?? fields['@timestamp']) ?? toTime(line.time),
    level: toLevel(fields.level ?? fields.severity) ?? 30,
    message: asText(fields.msg ?? fields.message) ?? '',
    requestId: asText(fields.requestId ?? fields.reqId ?? req?.id),
    correlationId: asText(fields.correlationId),
    traceId: asText(fields.trace_id),
    spanId: asText(fields.span_id),
    jobId: asText(fields.jobId),
    exchange: toExchange(fields, req),
  };
}

export function asFields(value: unknown): Fields | undefined {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
    ? (value as Fields)
    : undefined;
}

/** A number or a text that is not empty, as text. */
export function asText(value: unknown): string | undefined {
  if (typeof value === 'number') return String(value);
  return typeof value === 'string' && value !== '' ? value : undefined;
}

export function toLevel(value: unknown): number | undefined {
  return (
    toNumber(value) ?? (typeof value === 'string' ? LEVELS.get(value.toLowerCase()) : undefined)
  );
}

function toNumber(value: unknown): number | undefined {
  const number = typeof value === 'string' && NUMBER.test(value) ? Number(value) : value;
  return typeof number === 'number' && number >= 0 && number < Infinity ? number : undefined;
}

function toTime(value: unknown): number | undefined {
  if (typeof value === 'string' && ISO_TIME.test(value)) {
    const time = Date.parse(value);
    return Number.isNaN(time) ? undefined : time;
  }
  const count = toNumber(value);
  if (count === undefined) return undefined;
  // From 1973 to 5138, the size tells seconds, milli-, micro- and nanoseconds apart.
  if (count < 1e11) return Math.round(count * 1000);
  const time = count < 1e14 ? count : count < 1e17 ? count / 1e3 : count / 1e6;
  return time < LAST_TIME ? time : undefined;
}

function toExchange(fields: Fields, req: Fields | undefined): Exchange | undefined {
  // pino-http puts `req` on the app's lines too.
  const responseTime = toNumber(fields.responseTime);
  if (responseTime === undefined) return undefined;
  const res = asFields(fields.res);
  if (!req && !res) return undefined;
  return {
    direction: fields.direction === 'outbound' ? 'outbound' : 'inbound',
    method: asText(req?.method) ?? '',
    url: asText(req?.url) ?? '',
    route: asText(req?.route),
    operation: asText(req?.operation),
    status: toNumber(res?.statusCode),
    responseTime,
    aborted: fields.aborted === true || fields.msg === 'request aborted',
  };
}
