import { describeRule } from '../support.js';

const BAD_COUNTS = [0, 1.5, '2', true];

describeRule(
  'VAL-PWD-001',
  'password.minDigits',
  { argument: 2, passes: ['a12', '1a2b3', '٣4', null], fails: ['a1', '', '²½', 12] },
  BAD_COUNTS,
);
describeRule(
  'VAL-PWD-002',
  'password.minLower',
  { argument: 2, passes: ['abC', 'éß'], fails: ['aBC', '東京', ['a', 'b']] },
  BAD_COUNTS,
);
describeRule(
  'VAL-PWD-003',
  'password.minUpper',
  { argument: 2, passes: ['ABc', 'ÉxД'], fails: ['Abc', '𐐀'] },
  BAD_COUNTS,
);
describeRule(
  'VAL-PWD-004',
  'password.minSpecial',
  [
    { argument: 1, passes: ['a!', 'a_', '€', '😀'], fails: ['ab', 'a b', 'é', 'e\u0301', 'a\n'] },
    { argument: 32, passes: ['!"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~'], fails: ['😀'.repeat(31)] },
  ],
  BAD_COUNTS,
);
describeRule(
  'VAL-PWD-005',
  'password.maxRepeat',
  [
    { argument: 2, passes: ['aab', 'aabaa', 'aaA', ''], fails: ['aaab', 'b😀😀😀', '\n\n\n', 1] },
    { argument: 1, passes: ['aba'], fails: ['abb'] },
  ],
  BAD_COUNTS,
);
describeRule('VAL-PWD-006', 'password.notCommon', {
  passes: ['plum-Orbit-41-reef', 'password-plum-41', '__proto__'],
  fails: ['password', 'PassWord', '123456', 'qwerty123', 123456],
});
