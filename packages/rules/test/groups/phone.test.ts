import { expect } from 'chai';
import { checkRuleSync } from '../../dist/index.js';
import { describeRule } from '../support.js';

const NO_PHONES = [
  ...['', '+', '()', '++12025550143', '1+2025550143', '+12025550143\n', 'call +12025550143'],
  ...['+12025550143 ext. 2', `+1${' '.repeat(60)}2025550143`, 12025550143, ['+12025550143']],
];

describeRule(
  'VAL-PHN-001',
  'phone.valid',
  [
    {
      passes: ['+1 202-555-0143', '+1 (202) 555.0143', '(+44) 20\u00a07946\u20110958', null],
      fails: ['+1 20', '202-555-0143', '+1 202-155-0143', '+9992025550143', ...NO_PHONES],
    },
    {
      title: 'knows the ranges in use, not only the lengths',
      passes: ['+65 8123 4567'],
      fails: ['+65 9912 3456'],
    },
    {
      argument: 'GB',
      passes: ['020 7946 0958', '+44 (0)20 7946 0958', '+1 202-555-0143', '001 202 555 0143'],
      fails: ['020 7946', '0', ...NO_PHONES],
    },
  ],
  [false, 'id', 'ZZ', '+62', 'constructor'],
);
describeRule(
  'VAL-PHN-002',
  'phone.hasCountryCode',
  [
    {
      passes: ['+12025550143', '+999 1'],
      fails: ['2025550143', '0012025550143', '+02025550143', ...NO_PHONES],
    },
    {
      argument: '+62',
      passes: ['+62 812-0000-0000'],
      fails: ['+12025550143', '6281200000000', '+62', ...NO_PHONES],
    },
  ],
  ['62', '+6', '+999', 62],
);
describeRule('VAL-PHN-003', 'phone.knownCountryCode', {
  passes: ['+12025550143', '+44 20', '+998 90', '+800 1234 5678'],
  fails: ['+9992025550143', '12025550143', '+44', ...NO_PHONES],
});
describeRule(
  'VAL-PHN-004',
  'phone.countryCodes',
  [
    { argument: ['+1'], passes: ['+12025550143'], fails: ['+442079460958', ...NO_PHONES] },
    { argument: ['+44', '+353'], passes: ['+44 20', '+353 1'], fails: ['+358 1', '44 20'] },
  ],
  [[], '+1', ['1'], ['+1202'], ['US']],
);
describeRule(
  'VAL-PHN-005',
  'phone.length',
  {
    argument: [8, 12],
    passes: ['+12025550143', '1234-5678', '+44 (20) 7946-0958'],
    fails: ['+1202', '+123 4567', '1234567890123', ...NO_PHONES],
  },
  [[12, 8], [0, 8], 8],
);

describe('phone rules', () => {
  it('say when it is the country code that is missing', () => {
    const messageOf = (...given) => checkRuleSync(...given).errors[0].message;
    expect(messageOf('phone.valid', '202-555-0143')).to.contain('starts with +');
    expect(messageOf('phone.hasCountryCode', '0812', '+62')).to.contain('starts with +62');
  });
});
