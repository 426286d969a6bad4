import { expect } from 'chai';
import { startNode } from '../../../../test/support/process.js';
import { checkRuleSync } from '../../dist/index.js';
import { describeRule } from '../support.js';

const GUID = '3FA85F64-5717-4562-B3FC-2C963F66AFA6';
const BARE = GUID.replaceAll('-', '').toLowerCase();

/** For a rule that takes `true`, and whose texts are not empty and have no line break. */
function describeShape(code, name, passes, fails, ...more) {
  const [first] = passes;
  describeRule(
    code,
    `text.${name}`,
    [{ passes: [...passes, null], fails: [...fails, '', `${first}\n`, [first], 7] }, ...more],
    [false, 'yes'],
  );
}

describeShape(
  'VAL-DTY-007',
  'guid',
  [`{${GUID}}`, GUID, BARE, `{${BARE}}`],
  ['3fa85f64', `{${GUID}`, `${GUID}}`, GUID.replace('-', ''), GUID.replace('3', 'G')],
);
describeRule('VAL-STR-001', 'text.noWhitespace', {
  passes: ['ab', ''],
  fails: ['a b', 'ab\n', '\t', 'a\u00a0b', 'a\u0085', '\u3000', 1],
});
describeShape('VAL-STR-002', 'digits', ['007'], ['7a', '-1', '1.5', '٣']);
describeRule(
  'VAL-STR-003',
  'text.startsWith',
  { argument: 'a', passes: ['ab', 'a'], fails: ['ba', 'Ab', '', ['a']] },
  ['', 1],
);
describeRule('VAL-STR-004', 'text.endsWith', {
  argument: 'a',
  passes: ['ba'],
  fails: ['ab', 'ba\n'],
});
describeRule('VAL-STR-005', 'text.contains', [
  { argument: 'b', passes: ['abc'], fails: ['ac', 'B', ['b']] },
  { argument: '.*', passes: ['a.*b'], fails: ['ab'] },
]);
describeRule('VAL-STR-006', 'text.notContains', {
  argument: 'b',
  passes: ['ac', '', 'B'],
  fails: ['abc', 1],
});
describeShape('VAL-STR-007', 'alpha', ['Ab'], ['A1', 'é', 'a b', '\u212a'], {
  argument: 'unicode',
  passes: ['Zoë', 'Zoe\u0308', '東京', 'हिन्दी', '𠮷'],
  fails: ['A1', '😀', '\u0308', '\ud800', ''],
});
describeRule('VAL-STR-008', 'text.noSpecialChars', [
  { passes: ['A b1', ''], fails: ['a$', 'a_b', 'a\tb', 'a\n', 'é'] },
  { argument: 'unicode', passes: ['Café ٣'], fails: ['Café!', '½'] },
]);
describeShape('VAL-STR-009', 'alphaSpaceQuote', ["O'Neil Jr", 'O’Neil'], ['R2', 'a-b', 'é', '"'], {
  argument: 'unicode',
  passes: ["Zoë D'Ávila"],
  fails: ['Zoë 2'],
});
describeShape('VAL-STR-010', 'alphanumeric', ['a1', '1'], ['a 1', 'a_1', 'é1'], {
  argument: 'unicode',
  passes: ['é1', 'س٣'],
  fails: ['é 1'],
});
describeRule('VAL-STR-011', 'text.upperCase', {
  passes: ['AB1', 'É-東', ''],
  fails: ['Ab', 'Aé', 'ß', 'ǅ', 1],
});
describeRule('VAL-STR-012', 'text.lowerCase', {
  passes: ['ab1', 'é-東', ''],
  fails: ['aB', 'aÉ', 'ǅ', 1],
});
describeRule('VAL-STR-013', 'text.titleCase', {
  passes: ['Clean Code', "Don't Stop", 'NASA & McCoy', 'The 2nd (Last) Act', 'Élan', 'თბილისი'],
  fails: ['Clean code', 'clean Code', 'Clean\ncode', 'Clean (code)', 'élan', '', ' ', '!', 1],
});
describeShape('VAL-STR-014', 'snakeCase', ['a_b1', 'a', 'a_1'], ['a__b', '_a', 'a_', 'A_b', '1_a']);
describeShape('VAL-STR-015', 'kebabCase', ['a-b1', 'a'], ['a_b', 'a--b', '-a', 'a-', '1-a']);
describeShape(
  'VAL-STR-022',
  'slug',
  ['my-post-2', '2024'],
  ['My post', 'a--b', '-a', 'a-', 'a_b', 'é'],
);
describeShape(
  'VAL-STR-016',
  'camelCase',
  ['johnDoe', 'a', 'userID2'],
  ['JOHN_DOE', 'JohnDoe', '1a'],
);
describeShape('VAL-STR-017', 'pascalCase', ['JohnDoe', 'IOError'], ['johnDoe', 'John_Doe', 'A B']);
describeShape(
  'VAL-STR-018',
  'creditCard',
  ['4111 1111 1111 1111', '5555-5555-5555-4444', '378282246310005', `4${'0'.repeat(17)}6`],
  ['4111111111111112', '0'.repeat(16), '79927398713', `4${'0'.repeat(18)}2`, '-4111111111111111'],
);
describeRule('VAL-STR-019', 'text.json', {
  passes: ['{"a":1}', 'null', '1', ' [] \n', `${'['.repeat(1e5)}${']'.repeat(1e5)}`],
  fails: ['{a:1}', '', '[1,]', 'NaN', { a: 1 }, 1],
});
describeShape(
  'VAL-STR-020',
  'hexColor',
  ['#0aF', '#0aF8', '#00aaFF', '#00aaFF80'],
  ['#0aFF1', '0aF', '#0a', '#00aaFF8', '#ggg'],
);
describeShape(
  'VAL-STR-021',
  'semver',
  ['1.2.3-rc.1', '0.0.0', '1.0.0-0a.x-y+001.b', '1.0.0+a-b', `1.0.0-${'a'.repeat(250)}`],
  ['1.2', 'v1.2.3', '01.2.3', '1.2.3-01', '1.2.3-a..b', '1.2.3+a.', `1.0.0-${'a'.repeat(251)}`],
);
describeShape(
  'VAL-STR-023',
  'ipAddress',
  ['::1', '203.0.113.7', '0000:0000:0000:0000:0000:ffff:203.100.113.200'],
  ['1.2.3', '256.0.0.1', '010.0.0.1', '[::1]', 'fe80::1%eth0', '203.0.113.0/24'],
);
describeShape(
  'VAL-STR-024',
  'macAddress',
  ['00:1A:2b:3c:4d:5e', '00-1A-2b-3c-4d-5e', '001a.2b3c.4d5e'],
  ['00:1A:2b', '00:1A-2b:3c:4d:5e', '001a2b3c4d5e', '00:1A:2b:3c:4d:5g'],
);
describeShape(
  'VAL-STR-025',
  'latitude',
  ['-6.2', '90', '-90.000', '+0'],
  ['91', '90.00000000000000001', '-90.1', '1e1', '6,2', ' 6'],
);
describeShape('VAL-STR-026', 'longitude', ['106.8', '180', '-180'], ['181', '-180.01', '0x10']);
describeShape(
  'VAL-STR-027',
  'base64',
  ['YWI=', 'YQ==', 'a+/9'],
  ['Y*I=', 'YWI', 'Y===', '====', 'YQ==YQ==', 'a-_9'],
);

describe('text rules', () => {
  it('do not print the forbidden part of a value', () => {
    const { errors } = checkRuleSync('text.notContains', 'my-hunter2', 'hunter2');
    expect(errors[0].message).not.to.contain('hunter2');
  });

  for (const [name, piece, argument = true] of [
    ['alpha', 'é𠮷', 'unicode'],
    ['snakeCase', 'a_b'],
    ['slug', 'a-b'],
    ['camelCase', 'aB'],
    ['digits', '12'],
    ['base64', 'YWJj'],
  ]) {
    it(`text.${name} reads a text of many megabytes to its end`, () => {
      const text = piece.repeat(3e6);
      expect(checkRuleSync(`text.${name}`, text, argument).valid).to.equal(true);
      expect(checkRuleSync(`text.${name}`, `${text}!!!!`, argument).valid).to.equal(false);
    });
  }

  it('read such texts also where V8 has stopped optimising patterns', async () => {
    const code = `import { checkRuleSync } from '@koa-lantern/rules';
      const names = ['digits', 'base64', 'alphanumeric'];
      console.log(names.map((name) => checkRuleSync('text.' + name, '12'.repeat(5e6), true).valid).join());`;
    const run = startNode(['--no-regexp-optimization', '--input-type=module', '-e', code]);
    await run.exited;
    expect(run.stdout + run.stderr).to.equal('true,true,true\n');
  });
});
