import { takes } from '../argument.js';
import libraries from '../libraries.cjs';
import { defineRule, reading, readText, type Rule, type RuleGroup, type Wording } from '../rule.js';

let common: ReadonlySet<string> | undefined;

/** All in lower case. */
function loadCommonPasswords(): ReadonlySet<string> {
  const { dictionary } = libraries.commonPasswords();
  return new Set(dictionary['passwords-common']);
}

function hasAtLeast(text: string, kind: RegExp, limit: number): boolean {
  const matches = text.matchAll(kind);
  for (let found = 0; found < limit; found++) {
    if (matches.next().done) return false;
  }
  return true;
}

function hasRunOver(text: string, limit: number): boolean {
  let previous = '';
  let run = 0;
  for (const character of text) {
    run = character === previous ? run + 1 : 1;
    if (run > limit) return true;
    previous = character;
  }
  return false;
}

function minimumOf(code: string, about: string, kind: RegExp, message: Wording): Rule<number> {
  return {
    code,
    about: `At least this many ${about}`,
    message,
    takes: takes.count(1),
    compile: (limit) => reading(readText, (text) => hasAtLeast(text, kind, limit), { limit }),
  };
}

export const passwordRules = {
  minDigits: minimumOf('VAL-PWD-001', 'decimal digits, of any script', /\p{Nd}/gu, {
    en: '{field} must contain at least {limit} {limit|digit|digits}.',
    id: '{field} harus mengandung minimal {limit} angka.',
  }),
  minLower: minimumOf('VAL-PWD-002', 'lower-case letters, of any script', /\p{Ll}/gu, {
    en: '{field} must contain at least {limit} lower-case {limit|letter|letters}.',
    id: '{field} harus mengandung minimal {limit} huruf kecil.',
  }),
  minUpper: minimumOf('VAL-PWD-003', 'upper-case letters, of any script', /\p{Lu}/gu, {
    en: '{field} must contain at least {limit} upper-case {limit|letter|letters}.',
    id: '{field} harus mengandung minimal {limit} huruf besar.',
  }),
  minSpecial: minimumOf(
    'VAL-PWD-004',
    'punctuation marks and symbols; spaces and accented letters do not count',
    /[\p{P}\p{S}]/gu,
    {
      en: '{field} must contain at least {limit} special {limit|character|characters}.',
      id: '{field} harus mengandung minimal {limit} karakter khusus.',
    },
  ),
  maxRepeat: defineRule({
    code: 'VAL-PWD-005',
    about: 'No character more than this many times in a row; `a` and `A` differ',
    takes: takes.count(1),
    message: {
      en: '{field} must not have the same character more than {limit} {limit|time|times} in a row.',
      id: '{field} tidak boleh memuat karakter yang sama lebih dari {limit} kali berturut-turut.',
    },
    compile: (limit) => reading(readText, (text) => !hasRunOver(text, limit), { limit }),
  }),
  notCommon: defineRule({
    code: 'VAL-PWD-006',
    about: 'None of the 49,000 or so passwords of `@zxcvbn-ts/language-common`, in any letter case',
    takes: takes.flag,
    message: {
      en: '{field} is too common. Choose one that is harder to guess.',
      id: '{field} terlalu umum. Pilih yang lebih sulit ditebak.',
    },
    compile() {
      const passwords = (common ??= loadCommonPasswords());
      return reading(readText, (text) => !passwords.has(text.toLowerCase()));
    },
  }),
} satisfies RuleGroup;
