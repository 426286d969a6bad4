import { QUERY_WORDS } from '@koa-lantern/contracts/internal';
import type { Place } from './place.js';

type Words = typeof QUERY_WORDS;
export type Word<Kind extends keyof Words> = Words[Kind][number];
export type Parts<Key extends string> = Partial<Record<Key, unknown>>;

// An object with no prototype at all would be a slow dictionary.
const NO_PARTS = Object.create(null) as object;

export function readRecord(input: unknown, place: Place): Record<string, unknown> {
  if (Object.prototype.toString.call(input) !== '[object Object]') throw place.error('type:object');
  return input as Record<string, unknown>;
}

/** The own properties of a closed object, without those that are null. */
export function readObject<Key extends string>(
  input: unknown,
  place: Place,
  keys: readonly Key[],
): Parts<Key> {
  const record = readRecord(input, place);
  const parts = Object.create(NO_PARTS) as Parts<Key>;
  for (const key of Object.keys(record) as Key[]) {
    if (!keys.includes(key)) throw place.at(key).error('additionalProperties');
    parts[key] = record[key] ?? undefined;
  }
  return parts;
}

export function has(input: unknown, key: string): boolean {
  return typeof input === 'object' && input !== null && Object.hasOwn(input, key);
}

export function required(input: unknown, place: Place): unknown {
  if (input === undefined || input === null) throw place.error('required');
  return input;
}

/** An absent list is empty. */
export function readList<Item>(
  input: unknown,
  place: Place,
  [min, max]: readonly [number, number],
  read: (item: unknown, place: Place) => Item,
): Item[] {
  const list = input ?? [];
  if (!Array.isArray(list)) throw place.error('type:array');
  if (list.length < min) throw place.error('minItems', { limit: min });
  if (list.length > max) throw place.error('maxItems', { limit: max });
  const items: Item[] = [];
  for (let index = 0; index < list.length; index++) items.push(read(list[index], place.at(index)));
  return items;
}

export function readString(input: unknown, place: Place, maxLength = Infinity): string {
  const text = required(input, place);
  if (typeof text !== 'string') throw place.error('type:string');
  if (text.length > maxLength && (text.length > 2 * maxLength || [...text].length > maxLength)) {
    throw place.error('maxLength', { limit: maxLength });
  }
  return text;
}

export function readWord<Kind extends keyof Words>(
  kind: Kind,
  input: unknown,
  place: Place,
): Word<Kind> {
  const given = readString(input, place).toLowerCase();
  const allowed: readonly Word<Kind>[] = QUERY_WORDS[kind];
  const word = allowed.find((each) => each.length === given.length && each.toLowerCase() === given);
  if (word === undefined) throw place.error('enum', { allowed });
  return word;
}

export function readInteger(input: unknown, place: Place, min: number, max: number): number {
  if (typeof input !== 'number' || !Number.isInteger(input)) throw place.error('type:integer');
  if (input < min) throw place.error('minimum', { limit: min });
  if (input > max) throw place.error('maximum', { limit: max });
  return input;
}

/** A caller's name for a key of the reply. It never reaches the database. */
export function readAlias(input: unknown, place: Place): string {
  const alias = readString(input, place, 64);
  if (alias === '') throw place.error('minLength', { limit: 1 });
  if (alias === '__proto__') throw place.error('not');
  return alias;
}
