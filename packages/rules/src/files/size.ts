import { takes } from '../argument.js';
import type { Rule } from '../rule.js';
import { FILE_VARIANTS, fileTest } from './any-file.js';

type Size = number | string;

const UNITS = ['B', 'KB', 'MB', 'GB', 'TB'];
const SIZE = /^(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B$/i;
const ABOUT_UNITS = "1 KB is 1024 bytes, as in the limits of Koa's body parsers";

const takesSize = takes.where<Size>(
  'a whole number of bytes, or a size such as "500KB" or "1.5MB"',
  (size) => Number.isSafeInteger(bytesOf(size)) && bytesOf(size) >= 0,
);

function bytesOf(size: unknown): number {
  if (typeof size === 'number') return size;
  const match = typeof size === 'string' ? SIZE.exec(size) : null;
  if (match === null) return NaN;
  const [, amount, prefix = ''] = match;
  return Math.floor(Number(amount) * 1024 ** UNITS.indexOf(`${prefix.toUpperCase()}B`));
}

/** Text as the schema has it; a number in the largest unit that divides it. */
function shown(size: Size): string {
  if (typeof size === 'string') return size;
  const power = UNITS.findLastIndex((_, at) => at === 0 || (size > 0 && size % 1024 ** at === 0));
  return `${size / 1024 ** power} ${UNITS[power]}`;
}

export function maxSizeRule(code: string): Rule<Size> {
  return {
    code,
    about: `This size or less. ${ABOUT_UNITS}`,
    takes: takesSize,
    message: {
      en: '{field} must be no larger than {limit}.',
      id: 'Ukuran {field} maksimal {limit}.',
    },
    variants: FILE_VARIANTS,
    compile(limit) {
      const most = bytesOf(limit);
      return fileTest(({ size }) => size <= most, { limit: shown(limit) });
    },
  };
}

export function minSizeRule(code: string): Rule<Size> {
  return {
    code,
    about: `This size or more. ${ABOUT_UNITS}`,
    takes: takesSize,
    message: {
      en: '{field} must be at least {limit} in size.',
      id: 'Ukuran {field} minimal {limit}.',
    },
    variants: FILE_VARIANTS,
    compile(limit) {
      const least = bytesOf(limit);
      return fileTest(({ size }) => size >= least, { limit: shown(limit) });
    },
  };
}
