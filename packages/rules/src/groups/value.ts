import { takes } from '../argument.js';
import { askList, askWhether } from '../environment.js';
import {
  defineRule,
  type AsyncTest,
  type Params,
  type RuleGroup,
  type SyncTest,
  type Wording,
} from '../rule.js';
import { comparable } from '../value/comparable.js';
import { countCodePoints, isAmong, isDefault, isEmpty, memberOf } from '../value/content.js';

const NOT_ALLOWED: Wording = {
  en: '{field} is not allowed. Choose another value.',
  id: '{field} tidak diizinkan. Gunakan nilai lain.',
};

function lengthWithin(min: number, max: number, params: Params): SyncTest {
  const fits = (length: number): boolean => length >= min && length <= max;
  return {
    params,
    test(value) {
      if (Array.isArray(value)) return fits(value.length) || { variant: 'list' };
      return typeof value === 'string' && fits(countCodePoints(value));
    },
  };
}

function excluding(forbidden: readonly unknown[]): SyncTest {
  const isForbidden = memberOf(forbidden);
  return { test: (value) => !isForbidden(value) };
}

function listedBy(provider: string, wanted: boolean): AsyncTest {
  return {
    async: true,
    providers: [provider],
    test: async (value, environment) =>
      isAmong(value, await askList(environment, provider, value)) === wanted,
  };
}

export const valueRules = {
  notEmpty: defineRule({
    code: 'VAL-GEN-001',
    about: 'Anything but `null`, an empty list, and text that is empty or all whitespace',
    takes: takes.flag,
    testsAbsent: true,
    message: { en: '{field} must not be empty.', id: '{field} tidak boleh kosong.' },
    compile: () => ({ test: (value) => !isEmpty(value) }),
  }),
  exactLength: defineRule({
    code: 'VAL-GEN-004',
    about: 'Text of this many code points, or a list of this many items',
    takes: takes.count(),
    message: {
      en: '{field} must be exactly {limit} {limit|character|characters} long.',
      id: '{field} harus terdiri dari tepat {limit} karakter.',
    },
    variants: {
      list: {
        en: '{field} must have exactly {limit} {limit|item|items}.',
        id: '{field} harus berisi tepat {limit} item.',
      },
    },
    compile: (limit) => lengthWithin(limit, limit, { limit }),
  }),
  unique: defineRule({
    code: 'VAL-GEN-005',
    about: 'The provider gets the value, and gives `true` if it is taken or `false` if it is free',
    takes: takes.provider,
    message: {
      en: '{field} is already in use. Choose another.',
      id: '{field} sudah digunakan. Pilih yang lain.',
    },
    compile: (provider) => ({
      async: true,
      providers: [provider],
      test: async (value, environment) => !(await askWhether(environment, provider, value)),
    }),
  }),
  lengthRange: defineRule({
    code: 'VAL-GEN-007',
    about: 'The code points of a text or the items of a list; both ends count',
    takes: takes.range(takes.count()),
    message: {
      en: '{field} must be {min} to {max} characters long.',
      id: '{field} harus terdiri dari {min} sampai {max} karakter.',
    },
    variants: {
      list: {
        en: '{field} must have {min} to {max} items.',
        id: '{field} harus berisi {min} sampai {max} item.',
      },
    },
    compile: ([min, max]) => lengthWithin(min, max, { min, max }),
  }),
  allowedBy: defineRule({
    code: 'VAL-GEN-008',
    about: 'Equal to an item of the list or Set that the provider is, or gives',
    takes: takes.provider,
    message: {
      en: '{field} must be one of the allowed values.',
      id: '{field} harus salah satu dari nilai yang diizinkan.',
    },
    compile: (provider) => listedBy(provider, true),
  }),
  noneOf: defineRule({
    code: 'VAL-GEN-009',
    about: 'Equal to none of these; type and letter case count',
    takes: takes.listOf(comparable),
    message: NOT_ALLOWED,
    compile: excluding,
  }),
  forbiddenBy: defineRule({
    code: 'VAL-GEN-009',
    about: 'Equal to no item of the list or Set that the provider is, or gives',
    takes: takes.provider,
    message: NOT_ALLOWED,
    compile: (provider) => listedBy(provider, false),
  }),
  notEqual: defineRule({
    code: 'VAL-GEN-011',
    about: 'Anything else; lists and objects are compared by content',
    takes: comparable,
    message: {
      en: '{field} must have a different value.',
      id: '{field} harus diisi dengan nilai lain.',
    },
    compile: (forbidden) => excluding([forbidden]),
  }),
  notDefault: defineRule({
    code: 'VAL-GEN-016',
    about: 'Anything but 0, `false`, empty text, the nil UUID, and 0001-01-01 or its midnight',
    takes: takes.flag,
    message: {
      en: '{field} must be set to something other than its default.',
      id: '{field} harus diisi dengan nilai selain nilai bawaan.',
    },
    compile: () => ({ test: (value) => !isDefault(value) }),
  }),
} satisfies RuleGroup;
