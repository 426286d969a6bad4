import { takes } from '../argument.js';
import { readDecimal } from '../decimal.js';
import { defineRule, reading, type Rule, type RuleGroup, type Wording } from '../rule.js';

function readNumber(value: unknown): number | undefined {
  return Number.isFinite(value) ? (value as number) : undefined;
}

function kind(
  code: string,
  about: string,
  test: (number: number) => boolean,
  message: Wording,
): Rule<true> {
  return { code, about, message, takes: takes.flag, compile: () => reading(readNumber, test) };
}

export const numberRules = {
  range: defineRule({
    code: 'VAL-NUM-003',
    about: 'Both ends count',
    takes: takes.range(takes.number),
    message: {
      en: '{field} must be from {min} to {max}.',
      id: '{field} harus antara {min} dan {max}.',
    },
    compile: ([min, max]) => reading(readNumber, (n) => n >= min && n <= max, { min, max }),
  }),
  decimalPlaces: defineRule({
    code: 'VAL-NUM-004',
    about: 'At most this many',
    takes: takes.count(),
    message: {
      en: '{field} must have at most {limit} decimal {limit|place|places}.',
      id: '{field} maksimal memiliki {limit} angka desimal.',
    },
    compile: (limit) => reading(readNumber, (n) => readDecimal(n)!.places <= limit, { limit }),
  }),
  positive: kind('VAL-NUM-005', 'Above 0', (n) => n > 0, {
    en: '{field} must be a positive number.',
    id: '{field} harus berupa bilangan positif.',
  }),
  negative: kind('VAL-NUM-006', 'Below 0', (n) => n < 0, {
    en: '{field} must be a negative number.',
    id: '{field} harus berupa bilangan negatif.',
  }),
  whole: kind('VAL-NUM-007', 'No fraction', Number.isInteger, {
    en: '{field} must be a whole number.',
    id: '{field} harus berupa bilangan bulat.',
  }),
  nonZero: kind('VAL-NUM-008', 'Not 0 or -0', (n) => n !== 0, {
    en: '{field} must be a number other than zero.',
    id: '{field} harus berupa bilangan selain nol.',
  }),
  even: kind('VAL-NUM-009', 'Whole and even', (n) => n % 2 === 0, {
    en: '{field} must be an even number.',
    id: '{field} harus berupa bilangan genap.',
  }),
  odd: kind('VAL-NUM-010', 'Whole and odd', (n) => Math.abs(n % 2) === 1, {
    en: '{field} must be an odd number.',
    id: '{field} harus berupa bilangan ganjil.',
  }),
} satisfies RuleGroup;
