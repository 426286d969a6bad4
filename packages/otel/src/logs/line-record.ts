import type { WrittenLine } from '@koa-lantern/logging/internal';
import { CONVENTIONAL_NAMES } from '../attributes/ambient.js';
import { exceptionAttributes, looksLikeError } from '../attributes/exception.js';
import { headerValues } from '../attributes/headers.js';
import { isFields, takeExchange, type Fields } from './exchange-attributes.js';

export interface LineRecord {
  timestamp: Date | undefined;
  body: unknown;
  attributes: Fields;
}

/** A record has fields of its own for the first four, and its resource has the other two. */
const NOT_ATTRIBUTES = ['level', 'time', 'trace_id', 'span_id', 'pid', 'hostname'];

/** Makes a log record of a parsed and masked line, which it uses up. */
export function recordOf(
  line: Fields,
  { messageKey, errorKey, nestedKey }: WrittenLine['keys'],
): LineRecord {
  const { time, [messageKey]: body } = line;
  for (const key of [...NOT_ATTRIBUTES, messageKey]) delete line[key];
  const nested = nestedKey === undefined ? undefined : line[nestedKey];
  const own = isFields(nested) ? nested : line;
  const { exchange, headers } = takeExchange(own);
  const attributes: Fields = { ...exchange, ...takeError(own, errorKey) };

  for (const side of ['request', 'response']) {
    const chosen = line[`${side}Headers`];
    if (!isFields(chosen)) continue;
    for (const [name, value] of Object.entries(chosen)) {
      headers[`http.${side}.header.${name}`] = headerValues(value);
    }
    delete line[`${side}Headers`];
  }
  for (const [key, value] of Object.entries(line)) {
    attributes[Object.hasOwn(CONVENTIONAL_NAMES, key) ? CONVENTIONAL_NAMES[key]! : key] = value;
  }
  for (const key in attributes) attributes[key] = acceptable(attributes[key]);
  return { timestamp: dateOf(time), body, attributes: Object.assign(attributes, headers) };
}

/** The error under pino's key, or else the first under any other. Its own properties stay. */
function takeError(fields: Fields, errorKey: string): Fields {
  const key = Object.hasOwn(fields, errorKey)
    ? errorKey
    : Object.keys(fields).find((each) => looksLikeError(fields[each]));
  if (key === undefined || fields[key] === null) return {};
  const error = fields[key];
  const attributes = exceptionAttributes(error);
  if (isFields(error)) {
    for (const name of ['type', 'message', 'stack']) {
      if (typeof error[name] === 'string') delete error[name];
    }
    if (Object.keys(error).length > 0) return attributes;
  }
  delete fields[key];
  return attributes;
}

/** The SDK drops a whole attribute in which some object has a key named `constructor`. */
function acceptable(value: unknown): unknown {
  return hasConstructorKey(value) ? JSON.stringify(value) : value;
}

function hasConstructorKey(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.hasOwn(value, 'constructor') || Object.values(value).some(hasConstructorKey);
}

const YEAR_2001_MS = 1e12;

/** In whole seconds, or in some form of the user's, the time is better taken from the clock. */
function dateOf(time: unknown): Date | undefined {
  const isExact = typeof time === 'number' ? time > YEAR_2001_MS : /^\d{4}-.*Z$/.test(String(time));
  const date = isExact ? new Date(time as number | string) : undefined;
  return date && !Number.isNaN(date.getTime()) ? date : undefined;
}
