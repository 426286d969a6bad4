import { takes } from '../argument.js';
import { reading, readText, type Rule, type RuleGroup, type Wording } from '../rule.js';
import { textRule } from './define.js';

interface Alphabet {
  digits?: boolean;
  /** As they are written in a character class. */
  others?: string;
  mayBeEmpty?: boolean;
}

/** It searches for one stray character, which needs no backtracking however long the text is. */
function alphabetRule(
  code: string,
  about: string,
  { digits = false, others = '', mayBeEmpty = false }: Alphabet,
  message: Wording,
): Rule<true | 'unicode'> {
  return {
    code,
    about,
    message,
    takes: takes.oneOf<true | 'unicode'>(true, 'unicode'),
    compile(argument) {
      const [letter, digit] = argument === true ? ['A-Za-z', '0-9'] : ['\\p{L}\\p{M}', '\\p{Nd}'];
      const stray = new RegExp(`[^${letter}${digits ? digit : ''}${others}]|^\\p{M}`, 'u');
      return reading(readText, (text) => (mayBeEmpty || text !== '') && !stray.test(text));
    },
  };
}

function isTitleCase(text: string): boolean {
  const words = text.replace(/[^\p{L}\p{N}\s]/gu, '');
  return /\S/.test(words) && !/(?:^|\s)\p{Changes_When_Titlecased}/u.test(words);
}

function joinedBy(separator: string, shape: RegExp): (text: string) => boolean {
  return (text) =>
    shape.test(text) && !text.endsWith(separator) && !text.includes(separator.repeat(2));
}

/** The rules of the group `text` on which characters may stand, and in which letter case. */
export const spellingRules = {
  alpha: alphabetRule(
    'VAL-STR-007',
    'One or more letters: A to Z in either case, or with `"unicode"` any letter and its marks',
    {},
    { en: '{field} must contain only letters.', id: '{field} hanya boleh berisi huruf.' },
  ),
  noSpecialChars: alphabetRule(
    'VAL-STR-008',
    'Nothing but letters, digits and spaces; `"unicode"` admits the letters and digits of any script',
    { digits: true, others: ' ', mayBeEmpty: true },
    {
      en: '{field} must contain only letters, digits and spaces.',
      id: '{field} hanya boleh berisi huruf, angka, dan spasi.',
    },
  ),
  alphaSpaceQuote: alphabetRule(
    'VAL-STR-009',
    'One or more letters, spaces and apostrophes, straight or curly; `"unicode"` admits any letter',
    { others: " '’" },
    {
      en: '{field} must contain only letters, spaces and apostrophes.',
      id: '{field} hanya boleh berisi huruf, spasi, dan tanda petik tunggal.',
    },
  ),
  alphanumeric: alphabetRule(
    'VAL-STR-010',
    'One or more letters and digits; `"unicode"` admits those of any script',
    { digits: true },
    {
      en: '{field} must contain only letters and digits.',
      id: '{field} hanya boleh berisi huruf dan angka.',
    },
  ),
  upperCase: textRule(
    'VAL-STR-011',
    'No lower-case letter, in any script',
    (text) => !/[\p{Ll}\p{Lt}]/u.test(text),
    { en: '{field} must be in upper case.', id: '{field} harus ditulis dengan huruf besar.' },
  ),
  lowerCase: textRule(
    'VAL-STR-012',
    'No upper-case letter, in any script',
    (text) => !/[\p{Lu}\p{Lt}]/u.test(text),
    { en: '{field} must be in lower case.', id: '{field} harus ditulis dengan huruf kecil.' },
  ),
  titleCase: textRule(
    'VAL-STR-013',
    'One or more words, none starting with a small letter; later letters are free, as in `McCoy` or `NASA`',
    isTitleCase,
    {
      en: '{field} must start each word with a capital letter.',
      id: 'Setiap kata pada {field} harus diawali huruf besar.',
    },
  ),
  snakeCase: textRule(
    'VAL-STR-014',
    'Words of a to z and digits, joined by single underscores; a letter comes first',
    joinedBy('_', /^[a-z][a-z\d_]*$/),
    { en: '{field} must be in snake_case.', id: '{field} harus berformat snake_case.' },
  ),
  kebabCase: textRule(
    'VAL-STR-015',
    'Words of a to z and digits, joined by single hyphens; a letter comes first',
    joinedBy('-', /^[a-z][a-z\d-]*$/),
    { en: '{field} must be in kebab-case.', id: '{field} harus berformat kebab-case.' },
  ),
  camelCase: textRule(
    'VAL-STR-016',
    'ASCII letters and digits; a small letter comes first',
    /^[a-z][A-Za-z\d]*$/,
    { en: '{field} must be in camelCase.', id: '{field} harus berformat camelCase.' },
  ),
  pascalCase: textRule(
    'VAL-STR-017',
    'ASCII letters and digits; a capital comes first',
    /^[A-Z][A-Za-z\d]*$/,
    { en: '{field} must be in PascalCase.', id: '{field} harus berformat PascalCase.' },
  ),
  slug: textRule(
    'VAL-STR-022',
    'Words of a to z and digits, joined by single hyphens; a digit may come first',
    joinedBy('-', /^[a-z\d][a-z\d-]*$/),
    {
      en: '{field} must be lower-case letters and digits, with single hyphens between words.',
      id: '{field} harus berupa huruf kecil dan angka, dengan satu tanda hubung di antara kata.',
    },
  ),
} satisfies RuleGroup;
