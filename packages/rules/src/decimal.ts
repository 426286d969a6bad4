/** Exactly `coefficient` / 10 ** `places`, with `places` as small as it can be and at least 0. */
export interface Decimal {
  coefficient: bigint;
  places: number;
}

const DECIMAL = /^([+-]?\d+)(?:\.(\d+))?(?:e([+-]\d+))?$/;
/** Arithmetic on BigInts takes more than linear time. */
const LONGEST_TEXT = 400;

/** A finite number as it is written, or text such as `-12.50`. */
export function readDecimal(value: unknown): Decimal | undefined {
  const isText = typeof value === 'string' && value.length <= LONGEST_TEXT && !value.includes('e');
  const match = isText || typeof value === 'number' ? DECIMAL.exec(String(value)) : null;
  if (match === null) return undefined;
  const fraction = (match[2] ?? '').replace(/0+$/, '');
  const places = fraction.length - Number(match[3] ?? 0);
  const coefficient = BigInt(match[1]! + fraction) * 10n ** BigInt(Math.max(0, -places));
  return { coefficient, places: Math.max(0, places) };
}

/** Negative if `a` is less than `b`, 0 if they are equal, else positive. */
export function compareDecimals(a: Decimal, b: Decimal): number {
  const [first, second] = aligned(a, b);
  return Number(first > second) - Number(first < second);
}

export function isMultiple(value: Decimal, step: Decimal): boolean {
  const [first, second] = aligned(value, step);
  return first % second === 0n;
}

function aligned(a: Decimal, b: Decimal): [bigint, bigint] {
  const places = Math.max(a.places, b.places);
  const scaled = (each: Decimal): bigint => each.coefficient * 10n ** BigInt(places - each.places);
  return [scaled(a), scaled(b)];
}
