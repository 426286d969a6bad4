import { expect } from 'chai';
import { checkRuleSync } from '../../dist/index.js';
import { at, WRONG_TYPES } from '../calendar/support.js';
import { describeRule } from '../support.js';

const NOW = '2024-01-01T10:00:00Z';
const JUST_BEFORE = '2024-01-01T09:59:59.999999999Z';
const JUST_AFTER = '2024-01-01T10:00:00.000000001Z';
const [LONG_AGO, FAR_OFF] = ['1999-01-01T10:00:00Z', '2999-01-01T10:00:00Z'];
const UNREADABLE = [
  ...['2024-01-15', '2024-01-32T10:00:00Z', '2024-01-15T24:00:00Z', '2024-01-15T10:00:60Z'],
  ...['2024-01-15T10:00:00+24:00', '2024-01-15T10:00:00.Z', '2024-01-15T10:00:00Z\n'],
  ...WRONG_TYPES,
];

describeRule(
  'VAL-DTM-001',
  'dateTime.range',
  {
    argument: [NOW, '2024-02-01T10:00:00Z'],
    passes: [
      ...['2024-01-15T10:00:00Z', NOW, '2024-02-01T17:00:00+07:00', '2024-01-15t10:00z'],
      ...['2024-01-15 10:00:00+0700', '2024-01-15 10:00:00-03', new Date(NOW), null],
    ],
    fails: [
      '2024-03-01T10:00:00Z',
      '2024-02-01T10:00:00-00:01',
      '2024-01-15T10:00:00',
      ...UNREADABLE,
    ],
  },
  [[NOW, '2024-01-01T11:00:00+07:00'], [NOW], ['2024-01-01', '2024-02-01']],
);
describeRule(
  'VAL-DTM-002',
  'dateTime.min',
  [
    {
      argument: NOW,
      passes: [NOW, '2024-01-01T04:30:00-05:30'],
      fails: ['2023-01-01T10:00:00Z', JUST_BEFORE, '2024-01-01T16:59:59+07:00'],
    },
    { argument: '1900-01-01T00:00:00Z', fails: ['0099-01-01T00:00:00Z'] },
    {
      argument: '1969-12-31T23:59:59.5Z',
      passes: [new Date(-500), new Date(-499)],
      fails: [new Date(-501), new Date(-950)],
    },
  ],
  ['2024-01-01T10:00:00', '2024-01-01', 0],
);
describeRule('VAL-DTM-003', 'dateTime.max', [
  {
    argument: NOW,
    passes: [NOW, '2024-01-01T10:00:00.000Z', `2024-01-01T10:00:00.${'0'.repeat(1e6)}Z`],
    fails: ['2025-01-01T10:00:00Z', JUST_AFTER, `2024-01-01T10:00:00.${'0'.repeat(1e6)}1Z`],
  },
  {
    title: 'puts a leap second after second 59',
    argument: '2016-12-31T23:59:60Z',
    passes: ['2016-12-31T23:59:59.999Z', '2017-01-01T06:59:60+07:00'],
    fails: ['2016-12-31T23:59:60.1Z', '2017-01-01T00:00:00Z'],
  },
]);

const options = at(NOW, 'Asia/Jakarta');
describeRule('VAL-DTM-004', 'dateTime.future', {
  options,
  passes: [FAR_OFF, JUST_AFTER],
  fails: [LONG_AGO, NOW],
});
describeRule('VAL-DTM-005', 'dateTime.past', {
  options,
  passes: [LONG_AGO, JUST_BEFORE],
  fails: [FAR_OFF, NOW],
});
describeRule('VAL-DTM-015', 'dateTime.notFuture', {
  options,
  passes: [LONG_AGO, NOW],
  fails: [FAR_OFF, JUST_AFTER],
});
describeRule('VAL-DTM-016', 'dateTime.notPast', {
  options,
  passes: [FAR_OFF, NOW],
  fails: [LONG_AGO, JUST_BEFORE],
});

describeRule(
  'VAL-DTM-006',
  'dateTime.timeRange',
  [
    {
      argument: ['09:00', '17:00'],
      passes: ['2024-06-03T10:00:00Z', '2024-06-03T09:00:00+07:00', '2024-06-03T17:00'],
      fails: ['2024-06-03T18:00:00Z', '2024-06-03T17:00:00.001Z', '10:00', ...UNREADABLE],
    },
    { argument: ['22:00', '06:00'], passes: ['2024-06-03T00:00:00Z'], fails: [NOW] },
    {
      title: 'reads a Date by the summer or winter time of its own day',
      argument: ['09:00', '17:00'],
      options: { timeZone: 'Europe/London' },
      passes: [new Date('2024-03-31T08:00:00Z')],
      fails: [new Date('2024-03-30T08:00:00Z')],
    },
  ],
  [['09:00'], ['9:00', '17:00'], ['09:00Z', '17:00Z']],
);
describeRule('VAL-DTM-007', 'dateTime.weekend', {
  passes: ['2024-06-01T10:00:00Z', '2024-06-01T00:30:00+07:00'],
  fails: ['2024-06-03T10:00:00Z', '2024-06-03T00:30:00+07:00'],
});
describeRule('VAL-DTM-008', 'dateTime.weekday', {
  passes: ['2024-06-03T10:00:00Z', '2024-05-31T23:30:00-08:00'],
  fails: ['2024-06-01T10:00:00Z', ...UNREADABLE],
});
describeRule('VAL-DTM-009', 'dateTime.leapYear', {
  passes: ['2024-06-01T10:00:00Z', '2024-01-01T00:00:00+14:00'],
  fails: ['2023-06-01T10:00:00Z', '2100-06-01T10:00:00Z'],
});

describe('dateTime rules', () => {
  it('ask for the offset that an instant lacks, and do not guess it', () => {
    const [{ message }] = checkRuleSync('dateTime.future', '2999-01-01T10:00').errors;
    expect(message).to.contain('with an offset');
  });
});
