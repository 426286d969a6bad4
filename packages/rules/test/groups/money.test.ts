import { expect } from 'chai';
import { checkRule, checkRuleSync } from '../../dist/index.js';
import { describeRule } from '../support.js';

const NO_AMOUNTS = ['', '$10', '1,000', '1e3', '10\n', ' 10', '1'.repeat(401), NaN, true, [10]];

describeRule(
  'VAL-MON-001',
  'money.min',
  [
    {
      argument: 10,
      passes: [10, '10.00', 1e21, null],
      fails: [9.99, '9.99999999999999999999', -11, ...NO_AMOUNTS],
    },
    { argument: '9007199254740993', passes: ['9007199254740993'], fails: ['9007199254740992'] },
    {
      title: 'reads text as the format beside it says',
      argument: 5000,
      options: { siblings: { format: 'id' } },
      passes: ['10.000', 'Rp5.000,00', 5000],
      fails: ['4.999,99', '-Rp10.000', '10000.00'],
    },
  ],
  ['ten', '1,000', Infinity, true],
);
describeRule('VAL-MON-002', 'money.max', [
  { argument: 10, passes: ['10.00', -20], fails: ['10.01', '10.00000000000000001', ...NO_AMOUNTS] },
  { argument: 0.3, passes: ['0.30', 0.3], fails: [0.1 + 0.2] },
  {
    title: "reads text in the request's culture beside format: true",
    argument: 100,
    options: { siblings: { format: true }, culture: 'de' },
    passes: ['99,999 €'],
    fails: ['99.999 €'],
  },
]);
describeRule(
  'VAL-MON-003',
  'money.format',
  [
    {
      argument: 'en-US',
      passes: ['$1,234.50', '1234.5', '0', '$ 5', '-$5', '$-5', '€5', 'USD 5', '5 USD', 'CA$5'],
      fails: [
        ...['1,23,4.5', '1.234,50', '12,34', '0,123', '1234,567', '1,234.', '$.50', 'Rp.50'],
        ...['5$', '$5 USD', '$$5', 'ABC 5', '--5', '-$-5', '5-', '- 5', '$  5', '$', '', '1e3'],
        ...[' 5', '5 ', '5\n', '5²', '٥', '1'.repeat(101), 5],
      ],
    },
    {
      argument: 'id-ID',
      passes: ['Rp1.234,50', 'Rp 1.234', 'Rp\u00a01.234', 'Rp. 10.000', '1234,5'],
      fails: ['Rp1,234.50', '1.23', '1.234 Rp'],
    },
    {
      argument: 'fr-FR',
      passes: ['1\u202f234,50\u00a0€', '1 234,50 €', '1234,50€', '-1 234'],
      fails: ['1.234,50 €', '€1 234,50', '12 34'],
    },
    { argument: 'de-CH', passes: ["CHF 1'234.50", '1’234.50'], fails: ['1,234.50'] },
    { argument: 'de-AT', passes: ['€ 1.234,50', '1 234,50'], fails: ['1.234 567,50'] },
    { argument: 'en-IN', passes: ['₹12,34,567.50', '1,234'], fails: ['₹1,234,567.50'] },
    { argument: 'ja', passes: ['￥1,234', '¥1,234'], fails: ['1,234¥'] },
    { argument: 'ar-EG', passes: ['١٬٢٣٤٫٥٠', '1,234.50'], fails: ['١٢٬٣٤'] },
    {
      title: "follows the request's culture",
      options: { culture: 'de' },
      passes: ['1.234,50 €'],
      fails: ['1,234.50'],
    },
    ...['zz', 'not a tag'].map((culture) => ({
      title: `reads English for the culture "${culture}"`,
      options: { culture },
      passes: ['1,234.50'],
      fails: ['1.234,50'],
    })),
  ],
  [false, 'en_US', 'zz', '', 1],
);
describeRule('VAL-MON-004', 'money.currencyCode', {
  passes: ['IDR', 'USD', 'EUR', 'XOF', 'VED', 'ZWG', 'XCG', 'CLF'],
  fails: ['ABC', 'idr', 'XXX', 'XAU', 'USD\n', '', 360, ['USD']],
});
describeRule(
  'VAL-MON-005',
  'money.decimalPlaces',
  [
    { argument: 2, passes: ['1.25', '1.2500', 19.99, 1], fails: ['1.255', 1e-7, ...NO_AMOUNTS] },
    { argument: 'JPY', passes: [100, '100.00'], fails: [100.5] },
    { argument: 'IDR', passes: ['1000.25'], fails: ['1000.255'] },
    { argument: 'IQD', passes: ['1.255'], fails: ['1.2555'] },
    { argument: 'KWD', passes: ['1.255'], fails: ['1.2555'] },
    {
      title: 'does not take a group for a fraction',
      argument: 2,
      options: { siblings: { format: 'id' } },
      passes: ['1.255'],
      fails: ['1,255'],
    },
  ],
  [-1, 1.5, 'ABC', 'usd', '2'],
);
describeRule('VAL-MON-006', 'money.positive', {
  passes: [0.01, '0.000000000000000000001'],
  fails: [0, '0.00', -0.01, ...NO_AMOUNTS],
});
describeRule('VAL-MON-007', 'money.nonZero', {
  passes: [-1, '0.01'],
  fails: ['0.00', '-0', 0, -0, ...NO_AMOUNTS],
});

describe('money rules', () => {
  it('show an example in the format that is wanted', () => {
    const { errors } = checkRuleSync('money.format', 'x', 'id');
    expect(errors[0].message).to.equal('The value must be an amount written like 12.345,67.');
  });

  it('refuse a bad format beside them', async () => {
    const siblings = { format: 'en_US' };
    const outcome = await checkRule('money.min', 1, 1, { siblings }).catch((error) => error);
    expect(outcome.code).to.equal('LANTERN_INVALID_SCHEMA');
    expect(outcome.message).to.contain('money.format');
  });
});
