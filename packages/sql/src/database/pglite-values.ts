// Where PGlite's own conversions change data, these do as pg does.
import { types } from 'node:util';
import parseDate from 'postgres-date';
import { PARSERS } from './engine.js';
import { isJsonType, jsonOf, TYPE } from './parameters.js';

const TEXTS = [25, 1042, 1043];
const TIMES = [TYPE.date, 1114, 1184];
const BOXES = 1020;
/** The type of the items, for the lists in which it matters. */
const ITEMS: Record<number, number> = {
  ...{ 199: TYPE.json, 3807: TYPE.jsonb, 1009: 25, 1014: 1042, 1015: 1043 },
  ...{ [TYPE.dates]: TYPE.date, 1115: 1114, 1185: 1184 },
};

/** `new Date(text)` misreads the years before 100, and offsets with seconds. */
export const EMBEDDED_PARSERS: Record<number, (text: string) => unknown> = {
  ...PARSERS,
  1114: parseDate,
  1184: parseDate,
};

/** By type id, also for the types that are made after the start. */
export const SERIALIZERS = new Proxy<Record<number, (value: unknown) => string>>(
  {},
  { get: (_target, type) => (value: unknown) => textOf(value, Number(type)) },
);

function textOf(value: unknown, type: number): string {
  if (typeof value === 'string') return value;
  const { toPostgres, toString } = value as Record<string, unknown>;
  if (typeof toPostgres === 'function')
    return textOf(
      toPostgres.call(value, (each: unknown) => textOf(each, 0)),
      type,
    );
  if (ArrayBuffer.isView(value)) {
    const bytes = Buffer.from(value.buffer, value.byteOffset, value.byteLength);
    return TEXTS.includes(type) || isJsonType(type) ? String(bytes) : `\\x${bytes.toString('hex')}`;
  }
  if (isJsonType(type)) return jsonOf(value);
  if (Array.isArray(value)) return listOf(value, ITEMS[type] ?? 0, type === BOXES ? ';' : ',');
  if (types.isDate(value)) return TEXTS.includes(type) ? value.toISOString() : localTimeOf(value);
  if (Number.isFinite(value) && TIMES.includes(type)) return localTimeOf(new Date(value as number));
  const hasText = typeof toString === 'function' && !/^\[object \w+]$/.test(String(value));
  return hasText ? String(value) : jsonOf(value);
}

function listOf(list: readonly unknown[], itemType: number, delimiter: string): string {
  const items = Array.from(list, (item): string => {
    if (item === null || item === undefined) return 'NULL';
    if (Array.isArray(item)) return listOf(item, itemType, delimiter);
    return `"${textOf(item, itemType).replace(/["\\]/g, '\\$&')}"`;
  });
  return `{${items.join(delimiter)}}`;
}

/** A `date` or `timestamp` ignores the offset and is read back as local, so it must get local time. */
function localTimeOf(date: Date): string {
  const clock = new Date(0);
  clock.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
  clock.setUTCHours(date.getHours(), date.getMinutes(), date.getSeconds(), date.getMilliseconds());
  const offsetMs = clock.getTime() - date.getTime();
  const offset =
    (offsetMs < 0 ? '-' : '+') + new Date(Math.abs(offsetMs)).toISOString().slice(11, 19);
  const year = date.getFullYear();
  const digits = String(year < 1 ? 1 - year : year).padStart(4, '0');
  return `${digits}${clock.toISOString().slice(-20, -1)}${offset}${year < 1 ? ' BC' : ''}`;
}
