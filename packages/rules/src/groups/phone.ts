import { takes } from '../argument.js';
import {
  hasCallingCode,
  isRegion,
  loadCallingCodes,
  loadPhoneLibrary,
  readPhone,
} from '../contact/phone-number.js';
import { defineRule, reading, type RuleGroup } from '../rule.js';

const region = takes.textWhere('a region code such as "ID"', isRegion);
const callingCode = takes.textWhere('a calling code such as "+62"', (text) =>
  loadCallingCodes().has(text),
);

export const phoneRules = {
  valid: defineRule({
    code: 'VAL-PHN-001',
    about:
      "A number that its country's plan allows, by libphonenumber's full metadata. It needs `+` " +
      "and a calling code, unless it is in the given region's national spelling. Spaces, dashes, " +
      'dots, slashes and parentheses are ignored; letters and extensions fail',
    takes: takes.either(takes.flag, region),
    message: {
      en: '{field} must be a valid phone number.',
      id: '{field} harus berupa nomor telepon yang valid.',
    },
    variants: {
      international: {
        en: '{field} must be a valid phone number that starts with + and a country code.',
        id: '{field} harus berupa nomor telepon yang valid, diawali + dan kode negara.',
      },
    },
    compile(argument) {
      const { isValidPhoneNumber } = loadPhoneLibrary();
      const home = argument !== true && isRegion(argument) ? argument : undefined;
      return reading(readPhone, (phone) =>
        home === undefined && !phone.startsWith('+')
          ? { variant: 'international' }
          : isValidPhoneNumber(phone, home),
      );
    },
  }),
  hasCountryCode: defineRule({
    code: 'VAL-PHN-002',
    about: 'Starts with `+` and a digit from 1 to 9, or with the given code; `00` is no `+`',
    takes: takes.either(takes.flag, callingCode),
    message: {
      en: '{field} must be a phone number that starts with + and a country code.',
      id: '{field} harus berupa nomor telepon yang diawali + dan kode negara.',
    },
    variants: {
      given: {
        en: '{field} must be a phone number that starts with {code}.',
        id: '{field} harus berupa nomor telepon yang diawali {code}.',
      },
    },
    compile(code) {
      if (code === true) return reading(readPhone, (phone) => /^\+[1-9]\d/.test(phone));
      const codes = new Set([code]);
      return {
        params: { code },
        test: (value) => hasCallingCode(readPhone(value) ?? '', codes) || { variant: 'given' },
      };
    },
  }),
  knownCountryCode: defineRule({
    code: 'VAL-PHN-003',
    about: 'Starts with `+` and a calling code in use, global ones such as `+800` included',
    takes: takes.flag,
    message: {
      en: '{field} must be a phone number that starts with + and a known country code.',
      id: '{field} harus berupa nomor telepon yang diawali + dan kode negara yang dikenal.',
    },
    compile() {
      const known = loadCallingCodes();
      return reading(readPhone, (phone) => hasCallingCode(phone, known));
    },
  }),
  countryCodes: defineRule({
    code: 'VAL-PHN-004',
    about: 'Starts with one of these; `+1` covers every country that shares it',
    takes: takes.listOf(callingCode),
    message: {
      en: '{field} must be a phone number with one of these country codes: {codes}.',
      id: '{field} harus berupa nomor telepon dengan salah satu kode negara berikut: {codes}.',
    },
    compile(codes) {
      const allowed = new Set(codes);
      return reading(readPhone, (phone) => hasCallingCode(phone, allowed), { codes });
    },
  }),
  length: defineRule({
    code: 'VAL-PHN-005',
    about:
      "Counts only digits, the calling code's too; both ends count. As in all phone rules, the " +
      'text may have at most 64 characters',
    takes: takes.range(takes.count(1)),
    message: {
      en: '{field} must be a phone number of {min} to {max} digits.',
      id: '{field} harus berupa nomor telepon dengan {min} sampai {max} digit.',
    },
    compile: ([min, max]) =>
      reading(
        (value) => readPhone(value)?.replace('+', '').length,
        (length) => length >= min && length <= max,
        { min, max },
      ),
  }),
} satisfies RuleGroup;
