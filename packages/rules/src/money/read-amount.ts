import { readDecimal, type Decimal } from '../decimal.js';
import { asTyped, type Convention, type Notation } from './convention.js';
import { currencyCodes } from './currency.js';

const LONGEST_TEXT = 100;
const AROUND_DIGITS = /^(\D*)(\d(?:.*\d)?)(\D*)$/;

/** The amount that `text` means in a culture, such as 1234.5 for `Rp1.234,50` in Indonesian. */
export function readAmount(text: string, convention: Convention): Decimal | undefined {
  if (text.length > LONGEST_TEXT) return undefined;
  const typed = asTyped(text).replace(/\P{ASCII}/gu, (character) => {
    const digit = convention.digits.indexOf(character);
    return digit < 0 ? character : String(digit);
  });
  const [, before = '', number = '', after = ''] = AROUND_DIGITS.exec(typed) ?? [];
  const notation = convention.notations.find(({ pattern }) => pattern.test(number));
  if (notation === undefined || typed !== typed.trim()) return undefined;

  const [sign, prefix, suffix] = takeSign(before, after, convention);
  if (
    !isCurrency(prefix.replace(/(?<=.) $/, ''), suffix.replace(/^ (?=.)/, ''), convention, notation)
  ) {
    return undefined;
  }
  const [, whole = '', fraction = '0'] = notation.pattern.exec(number)!;
  return readDecimal(`${sign}${whole.replace(/\D/g, '')}.${fraction}`);
}

/** People put the minus on either side of a leading symbol: `-$5` and `$-5`. */
function takeSign(
  before: string,
  after: string,
  { hasTrailingMinus }: Convention,
): [sign: string, before: string, after: string] {
  if (before.startsWith('-')) return ['-', before.slice(1), after];
  if (before.endsWith('-')) return ['-', before.slice(0, -1), after];
  if (hasTrailingMinus && after.startsWith('-')) return ['-', before, after.slice(1)];
  return ['', before, after];
}

/** Nothing, a code on either side, or a symbol on the side where the culture has it. */
function isCurrency(
  before: string,
  after: string,
  convention: Convention,
  notation: Notation,
): boolean {
  if (before !== '' && after !== '') return false;
  const written = before + after;
  if (written === '' || currencyCodes().has(written)) return true;
  const symbols = convention.symbols()[before === '' ? 'after' : 'before'];
  // `Rp. 500` is common, but where the dot starts a fraction, `Rp.50` could mean a half.
  const isAbbreviation = notation.decimal !== '.' && /\p{L}\.$/u.test(written);
  return symbols.has(written) || (isAbbreviation && symbols.has(written.slice(0, -1)));
}
