import { readInteger, readString, required } from './input.js';
import type { Typed } from './model.js';
import type { Place } from './place.js';

/** A value as it is bound. It has no SQL type, so it takes its column's, and the index applies. */
export type Bound = string | boolean;
export type Kind = 'number' | 'text' | 'boolean' | 'date' | 'timestamp' | 'uuid';

const UUID = /^[\da-f]{8}-(?:[\da-f]{4}-){3}[\da-f]{12}$/i;
const DECIMAL = /^-?\d{1,500}(?:\.\d{1,500})?$/;
const TIME =
  /^[t ](?:[01]\d|2[0-3])(?::[0-5]\d){2}(?:\.\d{1,9})?(?:z|[+-](?:0\d|1[0-5]):[0-5]\d)$/i;
const NUL_OR_LONE_SURROGATE = /[\0\p{Surrogate}]/u;

/** Types of one kind can be compared with each other. */
export function kindOf({ type }: Typed): Kind {
  if (type === 'integer' || type === 'bigint' || type === 'decimal') return 'number';
  return type === 'enum' ? 'text' : type;
}

export function isStorable(text: string): boolean {
  return !NUL_OR_LONE_SURROGATE.test(text);
}

export function readText(input: unknown, place: Place, maxLength?: number): string {
  const text = readString(input, place, maxLength);
  if (!isStorable(text)) throw place.error('unstorable');
  return text;
}

export function readValue(typed: Typed, input: unknown, place: Place, maxLength?: number): Bound {
  const value = required(input, place);
  switch (typed.type) {
    case 'text':
      return readText(value, place, maxLength);
    case 'integer':
      return String(readInteger(value, place, -(2 ** 31), 2 ** 31 - 1));
    case 'bigint':
      return readBigint(value, place);
    case 'number':
    case 'decimal':
      if (Number.isFinite(value)) return String(value);
      if (typed.type === 'decimal' && typeof value === 'string' && DECIMAL.test(value))
        return value;
      throw place.error('type:number');
    case 'boolean':
      if (typeof value === 'boolean') return value;
      throw place.error('type:boolean');
    case 'date':
      if (typeof value === 'string' && isDate(value)) return value;
      throw place.error('format:date');
    case 'timestamp': {
      const text: unknown = value instanceof Date ? value.toJSON() : value;
      if (typeof text === 'string' && isDate(text.slice(0, 10)) && TIME.test(text.slice(10))) {
        return text;
      }
      throw place.error('format:date-time');
    }
    case 'uuid':
      if (typeof value === 'string' && UUID.test(value)) return value;
      throw place.error('format:uuid');
    case 'enum':
      if (typeof value === 'string' && typed.values!.includes(value)) return value;
      throw place.error('enum', { allowed: typed.values! });
  }
}

/** Ids come as text from paths and tokens. Gives `undefined` for one that no row can have. */
export function readId(typed: Typed, id: unknown, place: Place): Bound | undefined {
  let value = id;
  if (typed.type === 'text' && Number.isSafeInteger(id)) value = String(id);
  else if (typed.type === 'integer' || typed.type === 'number') {
    if (typeof id === 'string' && String(Number(id)) === id) value = Number(id);
  }
  try {
    return readValue(typed, value, place);
  } catch {
    return undefined;
  }
}

function readBigint(value: unknown, place: Place): string {
  if (typeof value !== 'string') {
    return String(readInteger(value, place, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER));
  }
  if (!/^(?:0|-?[1-9]\d{0,18})$/.test(value)) throw place.error('type:integer');
  if (BigInt.asIntN(64, BigInt(value)) !== BigInt(value)) throw place.error('unstorable');
  return value;
}

function isDate(text: string): boolean {
  if (!/^(?!0000)\d{4}-\d\d-\d\d$/.test(text)) return false;
  return (new Date(text).toJSON() as string | null)?.startsWith(text) ?? false;
}

/** One parameter for a whole list. As text, since PGlite cannot write arrays of users' enums. */
export function arrayOf(values: readonly Bound[]): string {
  return `{${values.map((value) => `"${String(value).replace(/["\\]/g, '\\$&')}"`).join(',')}}`;
}

/** Turns what the driver gives into what the caller gets. */
export function decode({ type }: Typed, raw: unknown): unknown {
  if (typeof raw !== 'string') return raw;
  if (type === 'number') return Number(raw);
  if (type === 'bigint') return Number.isSafeInteger(Number(raw)) ? Number(raw) : raw;
  return type === 'timestamp' && /T[\d:.]+$/.test(raw) ? `${raw}Z` : raw;
}

/** Turns what the driver gives into what can be bound again, with no digit lost. */
export function rebind(typed: Typed, raw: unknown): Bound | null {
  if (raw === null || typeof raw === 'boolean') return raw;
  return String(typed.type === 'timestamp' ? decode(typed, raw) : raw);
}
