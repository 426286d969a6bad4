import { takes } from '../argument.js';
import { compileRule } from '../compile-rule.js';
import { compareDecimals, readDecimal, type Decimal } from '../decimal.js';
import type { RuleEnvironment } from '../environment.js';
import { conventionOf, isKnownCulture, type Convention } from '../money/convention.js';
import { currencyCodes, decimalPlacesOf } from '../money/currency.js';
import { readAmount } from '../money/read-amount.js';
import {
  defineRule,
  reading,
  readText,
  type Params,
  type Rule,
  type RuleGroup,
  type SyncTest,
  type Wording,
} from '../rule.js';

type Format = true | string;

const variants = {
  amount: {
    en: '{field} must be an amount of money.',
    id: '{field} harus berupa nominal uang.',
  },
};

function conventionFor(format: Format): (environment: RuleEnvironment) => Convention {
  if (format === true) return ({ culture }) => conventionOf(culture);
  const convention = conventionOf(format);
  return () => convention;
}

const format = defineRule({
  code: 'VAL-MON-003',
  about:
    "Text of at most 100 characters, written as that culture writes amounts; `true` means the request's. " +
    "Grouping is optional, and so is any currency's symbol or code. " +
    'The other money rules on the same value then read text in this way',
  takes: takes.either(takes.flag, takes.textWhere('a culture such as "en-US"', isKnownCulture)),
  message: {
    en: '{field} must be an amount written like {example}.',
    id: '{field} harus berupa nominal uang dengan format seperti {example}.',
  },
  compile(argument) {
    const conventionIn = conventionFor(argument);
    return {
      test(value, environment) {
        const convention = conventionIn(environment);
        const isAmount = typeof value === 'string' && readAmount(value, convention) !== undefined;
        return isAmount || { params: { example: convention.example } };
      },
    };
  },
});

/** Beside `format: 'id'`, the text `10.000` is ten thousand. Alone, it is ten. */
function amountReader(
  siblings: Readonly<Record<string, unknown>>,
): (value: unknown, environment: RuleEnvironment) => Decimal | undefined {
  if (siblings.format === undefined) return readDecimal;
  // Refuses a bad `format`, which may not have been compiled yet.
  compileRule('money', { format }, 'format', siblings);
  const conventionIn = conventionFor(siblings.format as Format);
  return (value, environment) =>
    typeof value === 'string' ? readAmount(value, conventionIn(environment)) : readDecimal(value);
}

function onAmount(
  siblings: Readonly<Record<string, unknown>>,
  passes: (amount: Decimal) => boolean,
  params?: Params,
): SyncTest {
  return reading(amountReader(siblings), passes, params, { variant: 'amount' });
}

function boundRule(
  code: string,
  about: string,
  holds: (order: number) => boolean,
  message: Wording,
): Rule<number | string> {
  return {
    code,
    about: `${about}. Numbers and decimal text of up to 400 characters are compared exactly`,
    message,
    variants,
    takes: takes.where(
      'a number, or decimal text such as "10.50"',
      (argument) => readDecimal(argument) !== undefined,
    ),
    compile(limit, siblings) {
      const bound = readDecimal(limit)!;
      return onAmount(siblings, (amount) => holds(compareDecimals(amount, bound)), { limit });
    },
  };
}

export const moneyRules = {
  min: boundRule('VAL-MON-001', 'This or more', (order) => order >= 0, {
    en: '{field} must be at least {limit}.',
    id: '{field} tidak boleh kurang dari {limit}.',
  }),
  max: boundRule('VAL-MON-002', 'This or less', (order) => order <= 0, {
    en: '{field} must be at most {limit}.',
    id: '{field} tidak boleh lebih dari {limit}.',
  }),
  format,
  currencyCode: defineRule({
    code: 'VAL-MON-004',
    about:
      "A current ISO 4217 code in capitals, or a withdrawn one that Node's `Intl` lists; not those of " +
      'metals, bond units or tests, such as `XAU` and `XXX`',
    takes: takes.flag,
    message: {
      en: '{field} must be a currency code, such as USD.',
      id: '{field} harus berupa kode mata uang, misalnya IDR.',
    },
    compile() {
      const codes = currencyCodes();
      return reading(readText, (text) => codes.has(text));
    },
  }),
  decimalPlaces: defineRule({
    code: 'VAL-MON-005',
    about:
      'At most this many, trailing zeros aside. A currency has as many as its minor unit in ' +
      'ISO 4217: 0 for `JPY`, 2 for `IDR`, 3 for `KWD`. One that is withdrawn, or has none, has 2',
    takes: takes.either(
      takes.count(),
      takes.textWhere('a currency code such as "USD"', (text) => currencyCodes().has(text)),
    ),
    message: {
      en: '{field} must have at most {limit} decimal {limit|place|places}.',
      id: '{field} maksimal memiliki {limit} angka desimal.',
    },
    variants,
    compile(argument, siblings) {
      const limit = typeof argument === 'number' ? argument : decimalPlacesOf(argument);
      return onAmount(siblings, ({ places }) => places <= limit, { limit });
    },
  }),
  positive: defineRule({
    code: 'VAL-MON-006',
    about: 'Above 0',
    takes: takes.flag,
    message: { en: '{field} must be more than zero.', id: '{field} harus lebih dari nol.' },
    variants,
    compile: (_, siblings) => onAmount(siblings, ({ coefficient }) => coefficient > 0n),
  }),
  nonZero: defineRule({
    code: 'VAL-MON-007',
    about: 'Above or below 0',
    takes: takes.flag,
    message: { en: '{field} must not be zero.', id: '{field} tidak boleh nol.' },
    variants,
    compile: (_, siblings) => onAmount(siblings, ({ coefficient }) => coefficient !== 0n),
  }),
} satisfies RuleGroup;
