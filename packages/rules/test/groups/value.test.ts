import { expect } from 'chai';
import { checkRule } from '../../dist/index.js';
import { describeRule } from '../support.js';

const messageOf = async (...given) => (await checkRule(...given)).errors[0].message;

describeRule(
  'VAL-GEN-001',
  'value.notEmpty',
  {
    passes: ['a', ' a ', 0, false, [null], {}],
    fails: ['  ', '', '\t\n', '\u00a0\u0085\u3000\ufeff', null, undefined, []],
  },
  [false],
);
describeRule(
  'VAL-GEN-004',
  'value.exactLength',
  [
    {
      argument: 2,
      passes: ['ab', '😀😀', 'e\u0301', '\ud83d\ud83d', [1, 2], null],
      fails: ['abc', 'a', '😀', 'ab\n', [1], 12, { length: 2 }],
    },
    { argument: 0, passes: ['', []], fails: [' '] },
  ],
  [-1, 1.5, '2'],
);
describeRule(
  'VAL-GEN-005',
  'value.unique',
  {
    argument: 'emailTaken',
    options: { providers: { emailTaken: async (email) => email === 'ada@example.com' } },
    passes: ['grace@example.com', null],
    fails: ['ada@example.com'],
  },
  ['', true],
);
describeRule(
  'VAL-GEN-007',
  'value.lengthRange',
  {
    argument: [2, 3],
    passes: ['ab', 'abc', '😀😀😀', [1, 2, 3]],
    fails: ['abcd', 'a', '😀', [], [1, 2, 3, 4], 123],
  },
  [[3, 2], [-1, 2], [2], 2],
);
describeRule(
  'VAL-GEN-008',
  'value.allowedBy',
  Object.entries({
    'a list': ['ID', 1, { a: 1, b: 2 }],
    'a Set': new Set(['ID', 1, { a: 1, b: 2 }]),
    'a function': async () => ['ID', 1, { a: 1, b: 2 }],
  }).map(([kind, countries]) => ({
    title: `with ${kind}`,
    argument: 'countries',
    options: { providers: { countries } },
    passes: ['ID', 1, { b: 2, a: 1 }],
    fails: ['id', '1', ['ID'], { a: 1 }],
  })),
  [['ID']],
);
describeRule(
  'VAL-GEN-009',
  'value.noneOf',
  [
    { argument: ['root'], passes: ['ada', 'Root', ['root']], fails: ['root'] },
    { argument: [0, [1], { a: 1 }], passes: ['0', false, '[1]'], fails: [0, -0, [1], { a: 1 }] },
  ],
  [[], 'root', [null], [NaN], [() => 1]],
);
describeRule('VAL-GEN-009', 'value.forbiddenBy', {
  argument: 'reservedNames',
  options: { providers: { reservedNames: () => new Set(['root']) } },
  passes: ['ada', {}],
  fails: ['root'],
});
describeRule('VAL-GEN-011', 'value.notEqual', [
  { argument: 'a', passes: ['b', 'A', ['a']], fails: ['a'] },
  { argument: false, passes: [0, '', true], fails: [false] },
  { argument: { a: 1, b: [2] }, passes: [{ a: 1 }], fails: [{ b: [2], a: 1 }] },
]);
describeRule('VAL-GEN-016', 'value.notDefault', {
  passes: [1, true, '0', ' ', [], '0001-01-02', '0001-01-01T00:00:01Z', new Date(0), null],
  fails: [
    ...[0, -0, 0n, false, ''],
    ...['00000000-0000-0000-0000-000000000000', `{${'0'.repeat(32)}}`],
    ...['0001-01-01', '0001-01-01T00:00:00', '0001-01-01T00:00:00.0000000+00:00'],
    new Date('0001-01-01T00:00:00Z'),
  ],
});

describe('value rules', () => {
  it('speak of characters for text and of items for lists', async () => {
    expect(await messageOf('value.exactLength', 'ab', 1)).to.contain('1 character long');
    expect(await messageOf('value.lengthRange', [], [2, 3])).to.contain('2 to 3 items');
  });

  it('do not print a forbidden value', async () => {
    expect(await messageOf('value.noneOf', 'root', ['root'])).not.to.contain('root');
    expect(await messageOf('value.notEqual', 'root', 'root')).not.to.contain('root');
  });

  for (const rule of ['value.unique', 'value.allowedBy', 'value.forbiddenBy']) {
    it(`${rule} treats a provider that is broken or missing as a fault`, async () => {
      const outcome = (providers) => checkRule(rule, 'a', 'p', { providers }).catch((e) => e);
      const down = new Error('The database is down.');
      expect(await outcome({ p: () => Promise.reject(down) })).to.equal(down);
      expect((await outcome({ p: () => undefined })).code).to.equal('LANTERN_BAD_PROVIDER');
      expect((await outcome({})).code).to.equal('LANTERN_NO_PROVIDER');
    });
  }
});
