// What a list or a Date means depends on the type that it is bound to, and pg does not know that.
import { types } from 'node:util';

export const TYPE = { bytea: 17, json: 114, date: 1082, dates: 1182, jsonb: 3802 };
const FIRST_CUSTOM_TYPE = 16_384;
const DAY_MS = 86_400_000;

export interface TypeSource {
  /** The type id of each parameter, without running the statement. */
  describe(text: string): Promise<number[]>;
  run(text: string): Promise<{ rows: Record<string, unknown>[] }>;
}

export const isJsonType = (type: number): boolean => type === TYPE.json || type === TYPE.jsonb;

export const jsonOf = (value: unknown): string =>
  JSON.stringify(value, (_key, each: unknown) => (typeof each === 'bigint' ? String(each) : each));

/** Asks for the types only if a value needs it, since that takes a round trip. */
export async function fitted(
  text: string,
  values: readonly unknown[],
  source: TypeSource,
): Promise<readonly unknown[]> {
  const unclear = values.flatMap((value, at) => (dependsOnType(value, text, at) ? [at] : []));
  if (unclear.length === 0) return values;
  const described = await source.describe(text);
  const result = [...values];
  for (const at of unclear) {
    const type = await baseOf(described[at] ?? 0, source);
    if (isJsonType(type)) result[at] = jsonOf(values[at]);
    else if (type === TYPE.date || type === TYPE.dates) result[at] = asDays(values[at]);
  }
  return result;
}

function dependsOnType(value: unknown, text: string, at: number): boolean {
  if (!Array.isArray(value)) return isDayBeforeHere(value);
  const name = `\\$${at + 1}`;
  const asList = new RegExp(`\\b(?:any|all)\\s*\\(${name}\\)|${name}::\\w+\\[\\]`, 'i');
  return !asList.test(text) || value.some(isDayBeforeHere);
}

/**
 * A Date stands for its local day. But `new Date('2026-01-02')` is midnight in UTC, and means that
 * day also where it is still the evening before.
 */
function isDayBeforeHere(value: unknown): value is Date {
  return types.isDate(value) && value.getTime() % DAY_MS === 0 && value.getTimezoneOffset() > 0;
}

function asDays(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asDays);
  // Its noon in UTC is on the same day in every zone to the west.
  return isDayBeforeHere(value) ? new Date(value.getTime() + DAY_MS / 2) : value;
}

/** The type that a domain is made of. */
async function baseOf(type: number, source: TypeSource): Promise<number> {
  if (type < FIRST_CUSTOM_TYPE) return type;
  const { rows } = await source.run(`select typbasetype from pg_type where oid = ${type}`);
  const base = Number(rows[0]?.typbasetype ?? 0);
  return base === 0 ? type : baseOf(base, source);
}
