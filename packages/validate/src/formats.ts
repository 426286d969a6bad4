import { builtInFormats, isObject } from '@koa-lantern/rules/internal';
import { is, isThenable } from '@koa-lantern/shared';
import type { Format } from 'ajv';

/** A test of texts, a test of numbers, or `true` to check nothing. */
export type FormatOption =
  | true
  | RegExp
  | ((text: string) => boolean)
  | { type?: 'string'; validate: RegExp | ((text: string) => boolean) }
  | { type: 'number'; validate: (value: number) => boolean };

/** The built-in formats and the app's. `'*'` stands for all others. */
export type Formats = Readonly<Record<string, Format>>;

const isTest = (value: unknown): boolean =>
  value instanceof RegExp ||
  (typeof value === 'function' && value.constructor.name !== 'AsyncFunction');

function isFormat([name, format]: [string, unknown]): boolean {
  if (format === true || name === '*') return format === true;
  if (format instanceof RegExp || !isObject(format)) return isTest(format);
  return isTest(format.validate) && [undefined, 'string', 'number'].includes(format.type as string);
}

export const isFormats = is.check(
  "formats by name: a RegExp, a synchronous function, { type: 'number', validate }, or true to " +
    "ignore one. { '*': true } ignores all that are unknown",
  (value) => isObject(value) && Object.entries(value).every(isFormat),
);

export function compileFormats(given: Readonly<Record<string, FormatOption>> = {}): Formats {
  const own = Object.entries(given).map(([name, format]): [string, Format] => {
    if (format === true) return [name, true];
    const { type = 'string', validate } = 'validate' in format ? format : { validate: format };
    return [name, { type, validate: testOf(name, validate) } as Format];
  });
  return { ...builtInFormats(), ...Object.fromEntries(own) };
}

/** An app that ignores unknown formats has schemas that were written for other tools. */
export const isLenient = (formats: Formats): boolean => '*' in formats;

/** The type that a format checks, if it is known and checks any. */
export function typeOfFormat(formats: Formats, name: string): string | undefined {
  const format = Object.hasOwn(formats, name) ? formats[name] : true;
  return format === true ? undefined : ((format as { type?: string }).type ?? 'string');
}

function testOf(
  name: string,
  test: RegExp | ((value: never) => unknown),
): (value: never) => boolean {
  // With these flags, each test would start where the last one ended.
  const pattern = test instanceof RegExp && new RegExp(test, test.flags.replace(/[gy]/g, ''));
  if (pattern) return (value) => pattern.test(value);
  return (value) => {
    const verdict = (test as (value: never) => unknown)(value);
    if (!isThenable(verdict)) return Boolean(verdict);
    Promise.resolve(verdict).catch(() => {});
    throw new TypeError(`The format "${name}" gave a promise. Use withChecks() for that.`);
  };
}
