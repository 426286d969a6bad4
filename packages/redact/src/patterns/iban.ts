import type { ValuePattern } from './value-pattern.js';

/** Each country's IBANs have one length. Without that, one in 97 hashes would pass the checksum. */
const COUNTRIES_BY_LENGTH: Record<number, string> = {
  15: 'NO',
  16: 'BE',
  18: 'DK FI FK FO GL NL SD',
  19: 'MK SI',
  20: 'AT BA EE KZ LT LU MN XK',
  21: 'CH HR LI LV',
  22: 'BG BH CR DE GB GE IE ME RS VA',
  23: 'AE GI IL IQ OM SO TL',
  24: 'AD CZ ES MD PK RO SA SE SK TN VG',
  25: 'LY PT ST',
  26: 'IS TR',
  27: 'BI DJ FR GR IT MC MR SM',
  28: 'AL AZ BY CY DO GT HN HU LB NI PL SV',
  29: 'BR EG PS QA UA',
  30: 'JO KW MU YE',
  31: 'MT SC',
  32: 'LC',
  33: 'RU',
};

const LENGTHS = new Map(
  Object.entries(COUNTRIES_BY_LENGTH).flatMap(([length, countries]) =>
    countries.split(' ').map((country) => [country, Number(length)] as const),
  ),
);

export const iban: ValuePattern = {
  cues: [...LENGTHS.keys()].map((country) => `${country}00`),
  find(text, at) {
    const length = LENGTHS.get(text.slice(at, at + 2).toUpperCase()) ?? 0;
    let compact = '';
    let end = at;
    while (compact.length < length) {
      if (compact.length % 4 === 0 && /[ +-]/.test(text.charAt(end))) end++;
      if (!isAlphanumeric(text.charAt(end))) return undefined;
      compact += text[end++];
    }
    const valid = !isAlphanumeric(text.charAt(end)) && checksum(compact) === 1;
    return valid ? { secrets: [[at, end]], end } : undefined;
  },
  cutOff: /([a-z]{2}\d\d(?:[ +-]?[a-z\d]{4}){0,7}[ +-]?[a-z\d]{0,3})$/iy,
};

function isAlphanumeric(char: string): boolean {
  return /[a-z\d]/i.test(char);
}

function checksum(compact: string): number {
  let remainder = 0;
  for (const char of compact.slice(4) + compact.slice(0, 4)) {
    const value = parseInt(char, 36);
    remainder = (remainder * (value > 9 ? 100 : 10) + value) % 97;
  }
  return remainder;
}
