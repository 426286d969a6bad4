import { hostname } from 'node:os';
import type { WrittenLine } from '@koa-lantern/logging/internal';
import type { Context } from '@opentelemetry/api';
import { isSpanContextValid, trace, TraceFlags } from '../api.js';
import { conventionalName } from '../attributes/ambient.js';
import { exceptionAttributes, looksLikeError } from '../attributes/exception.js';
import { acceptable } from './acceptable.js';
import { isFields, REQUEST, RESPONSE, takeExchange, type Fields } from './exchange-attributes.js';
import { severityOf, type Severity } from './severity.js';

export interface LineRecord extends Severity {
  timestamp: Date | undefined;
  body: unknown;
  attributes: Fields;
  context: Context;
}

/** What is known of a line besides its text. */
export interface LineSource {
  keys: WrittenLine['keys'];
  level: unknown;
  label?: string | undefined;
}

const HOSTNAME = hostname();
const LONGEST_DELAY_MS = 60_000;

/**
 * Makes a log record of a parsed and masked line, which it uses up. A field that has been taken
 * becomes `undefined`, since `delete` makes an object slow.
 */
export function recordOf(line: Fields, source: LineSource, active: Context): LineRecord {
  const { messageKey, errorKey, nestedKey } = source.keys;
  const { severityNumber, severityText } = severityOf(source.level, source.label);
  const body = acceptable(take(line, messageKey));
  const timestamp = takeTime(line);
  const context = takeSpan(line, active);
  // The record or its resource has these. With another value, such a field is the app's own.
  if (line.level === source.level || isLabel(line.level, source.label)) take(line, 'level');
  if (line.pid === process.pid) take(line, 'pid');
  if (line.hostname === HOSTNAME) take(line, 'hostname');

  const nested = nestedKey === undefined ? undefined : line[nestedKey];
  const own = isFields(nested) ? nested : line;
  const attributes: Fields = {};
  const headers = takeExchange(own, attributes);
  takeError(own, errorKey, attributes);
  if (own !== line) line[nestedKey!] = whatIsLeft(own);
  const requestHeaders = isFields(line.requestHeaders) && take(line, 'requestHeaders');
  const responseHeaders = isFields(line.responseHeaders) && take(line, 'responseHeaders');

  for (const key of Object.keys(line)) {
    if (line[key] === undefined || key === '__proto__') continue;
    attributes[conventionalName(key)] = acceptable(line[key]);
  }
  REQUEST.addHeaders(attributes, headers?.request);
  RESPONSE.addHeaders(attributes, headers?.response);
  REQUEST.addHeaders(attributes, requestHeaders, Infinity);
  RESPONSE.addHeaders(attributes, responseHeaders, Infinity);
  // V8 makes a slow dictionary of an object that is given many computed keys, unless it knows that
  // shape. A spread teaches it the shape, for the SDK's copy too, which waits in a queue.
  return { severityNumber, severityText, timestamp, body, attributes: { ...attributes }, context };
}

function take(fields: Fields, key: string): unknown {
  const value = fields[key];
  if (value !== undefined) fields[key] = undefined;
  return value;
}

function whatIsLeft(fields: Fields): Fields | undefined {
  const left = Object.entries(fields).filter(([, value]) => value !== undefined);
  return left.length > 0 ? Object.fromEntries(left) : undefined;
}

function isLabel(level: unknown, label: string | undefined): boolean {
  return typeof level === 'string' && level.toLowerCase() === label?.toLowerCase();
}

/** In whole seconds, or in some form of the user's, the time is better taken from the clock. */
function takeTime(line: Fields): Date | undefined {
  const { time } = line;
  const isNow = (ms: number): boolean => Math.abs(ms - Date.now()) < LONGEST_DELAY_MS;
  const ms = typeof time === 'string' && /^\d{4}-.*Z$/.test(time) ? Date.parse(time) : time;
  if (typeof ms !== 'number') return undefined;
  if (isNow(ms) || isNow(ms * 1000)) take(line, 'time');
  return isNow(ms) ? new Date(ms) : undefined;
}

/** The line and its record name the same span, also if the app has set the ids itself. */
function takeSpan(line: Fields, active: Context): Context {
  const { trace_id: traceId, span_id: spanId } = line;
  let context = active;
  let ids = trace.getSpanContext(active);
  if (typeof traceId === 'string' && typeof spanId === 'string' && spanId !== ids?.spanId) {
    const named = { traceId, spanId, traceFlags: TraceFlags.NONE };
    if (isSpanContextValid(named)) context = trace.setSpanContext(active, (ids = named));
  }
  if (traceId === ids?.traceId) take(line, 'trace_id');
  if (spanId === ids?.spanId) take(line, 'span_id');
  return context;
}

/** The error under pino's key, or else the first under any other. Its own properties stay. */
function takeError(fields: Fields, errorKey: string, attributes: Fields): void {
  const key = Object.hasOwn(fields, errorKey)
    ? errorKey
    : Object.keys(fields).find((each) => looksLikeError(fields[each]));
  if (key === undefined || fields[key] === null || Array.isArray(fields[key])) return;
  const error = take(fields, key);
  Object.assign(attributes, exceptionAttributes(error));
  if (!isFields(error)) return;
  for (const name of ['type', 'message', 'stack']) {
    if (typeof error[name] === 'string') take(error, name);
  }
  fields[key] = whatIsLeft(error);
}
