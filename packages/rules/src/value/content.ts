import { keyOf } from '../equality.js';

/** `\s` alone misses U+0085. */
const NOT_WHITESPACE = /[^\s\u0085]/;
const NIL_UUID = /^\{?0{8}(?:-?0{4}){3}-?0{12}\}?$/;
const FIRST_DAY = /^0001-01-01(?:[T ]00:00(?::00(?:\.0{1,9})?)?(?:Z|[+-]00:00)?)?$/i;
const FIRST_INSTANT = Date.parse('0001-01-01T00:00:00Z');

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isEmpty(value: unknown): boolean {
  if (typeof value === 'string') return !NOT_WHITESPACE.test(value);
  return value === null || value === undefined || (Array.isArray(value) && value.length === 0);
}

/** What a typed client sends for a field that nobody set. */
export function isDefault(value: unknown): boolean {
  if (typeof value === 'string') {
    return value === '' || NIL_UUID.test(value) || FIRST_DAY.test(value);
  }
  if (value instanceof Date) return value.getTime() === FIRST_INSTANT;
  return value === 0 || value === 0n || value === false;
}

/** Counts as JSON Schema's `minLength` does: a surrogate pair is one, and so is a lone half. */
export function countCodePoints(text: string): number {
  let count = 0;
  for (let index = 0; index < text.length; count++) {
    index += text.codePointAt(index)! > 0xffff ? 2 : 1;
  }
  return count;
}

/** Tells whether a value equals one of `choices`, which are read once. */
export function memberOf(choices: readonly unknown[]): (value: unknown) => boolean {
  const plain = new Set(choices.filter((choice) => !isComposite(choice)));
  const keys = new Set(choices.filter(isComposite).map((choice) => keyOf(choice)));
  return (value) =>
    isComposite(value) ? keys.size > 0 && keys.has(keyOf(value)) : plain.has(value);
}

/** For choices that serve one look-up only, and so are not worth an index. */
export function isAmong(
  value: unknown,
  choices: readonly unknown[] | ReadonlySet<unknown>,
): boolean {
  if (isComposite(value)) return memberOf([...choices])(value);
  return 'has' in choices ? choices.has(value) : choices.includes(value);
}

function isComposite(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
