import { currencyCodes } from './currency.js';

/** One way to write a number. */
export interface Notation {
  /** Captures the whole part and the fraction, in ASCII digits. */
  pattern: RegExp;
  decimal: string;
}

interface Symbols {
  before: ReadonlySet<string>;
  after: ReadonlySet<string>;
}

/** How a culture writes amounts, as learnt from what Intl prints. */
export interface Convention {
  notations: readonly Notation[];
  /** The culture's own digits, from 0 to 9. */
  digits: readonly string[];
  hasTrailingMinus: boolean;
  example: string;
  /** Learnt on first use, since it takes two formatters for each currency. */
  symbols(): Symbols;
}

const MOST_CULTURES = 100;
const CURRENCY = { style: 'currency', currency: 'USD' } as const;
const conventions = new Map<string, Convention>();

export function isKnownCulture(tag: string): boolean {
  try {
    return Intl.NumberFormat.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}

/** An unknown culture gets English; Intl would pick the machine's own. */
export function conventionOf(culture: string): Convention {
  let convention = conventions.get(culture);
  if (convention === undefined) {
    convention = learn(isKnownCulture(culture) ? culture : 'en');
    if (conventions.size >= MOST_CULTURES) conventions.delete(conventions.keys().next().value!);
    conventions.set(culture, convention);
  }
  return convention;
}

/** Puts what a keyboard gives in place of Intl's typography, and drops its direction marks. */
export function asTyped(text: string): string {
  return text
    .replace(/[\u061c\u200b\u200e\u200f\u202a-\u202e]/g, '')
    .replace(/\p{Zs}/gu, ' ')
    .replaceAll('’', "'")
    .replaceAll('−', '-')
    .replaceAll('￥', '¥');
}

function learn(culture: string): Convention {
  const money = new Intl.NumberFormat(culture, CURRENCY);
  const plain = new Intl.NumberFormat(culture, { minimumFractionDigits: 2 });
  // Some cultures punctuate money unlike other numbers, and ASCII digits unlike their own.
  const ascii = new Intl.NumberFormat(culture, { ...CURRENCY, numberingSystem: 'latn' });
  const negative = money.formatToParts(-1);
  let symbols: Symbols | undefined;
  return {
    notations: [money, plain, ascii].map(notationOf),
    digits: Array.from({ length: 10 }, (_, digit) => partOf(plain.formatToParts(digit), 'integer')),
    hasTrailingMinus: follows(negative, 'minusSign'),
    example: plain.format(12345.67),
    symbols: () => (symbols ??= symbolsOf(culture)),
  };
}

function notationOf(format: Intl.NumberFormat): Notation {
  const parts = format.formatToParts(1234567890.5);
  const sizes = parts
    .filter(({ type }) => type === 'integer')
    .map(({ value }) => [...value].length);
  // In India the last group has three digits and the others two.
  const [inner = 3, last = 3] = sizes.slice(-2);
  const group = escaped(partOf(parts, 'group'));
  const decimal = partOf(parts, 'decimal');
  const grouped = `[1-9]\\d{0,${inner - 1}}(?:${group}\\d{${inner}})*${group}\\d{${last}}`;
  return { decimal, pattern: new RegExp(`^(\\d+|${grouped})(?:${escaped(decimal)}(\\d+))?$`) };
}

function symbolsOf(culture: string): Symbols {
  const symbols = { before: new Set<string>(), after: new Set<string>() };
  for (const currency of currencyCodes()) {
    for (const currencyDisplay of ['symbol', 'narrowSymbol'] as const) {
      const format = new Intl.NumberFormat(culture, { ...CURRENCY, currency, currencyDisplay });
      const parts = format.formatToParts(1);
      symbols[follows(parts, 'currency') ? 'after' : 'before'].add(partOf(parts, 'currency'));
    }
  }
  return symbols;
}

function partOf(parts: Intl.NumberFormatPart[], type: Intl.NumberFormatPartTypes): string {
  return asTyped(parts.find((part) => part.type === type)?.value ?? '');
}

/** Whether that part stands after the digits. */
function follows(parts: Intl.NumberFormatPart[], type: Intl.NumberFormatPartTypes): boolean {
  const types = parts.map((part) => part.type);
  return types.indexOf(type) > types.indexOf('integer');
}

function escaped(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}
