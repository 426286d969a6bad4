import { WRONG_TYPES } from '../calendar/support.js';
import { describeRule } from '../support.js';

const NO_TIMES = [
  '24:00',
  '9:00',
  '09:60',
  '09:00:60',
  '09',
  '09:00 PM',
  '09:00\n',
  '０９:００',
  ...WRONG_TYPES,
];

describeRule(
  'VAL-DTM-010',
  'time.max',
  {
    argument: '17:00',
    passes: ['17:00', '17:00:00.000', '00:00', '17:00:00-08:00', null],
    fails: ['17:00:01', '17:00:00.0000001', '18:00:00+07:00', ...NO_TIMES],
  },
  ['24:00', '5 PM', '17:00Z', 17],
);
describeRule('VAL-DTM-011', 'time.min', [
  { argument: '09:00', passes: ['09:00', '23:59:60Z'], fails: ['08:59', '08:59:59.9999'] },
  { argument: '09:00:00.25', passes: ['09:00:00.3', '09:00:00.250'], fails: ['09:00:00.2'] },
]);
describeRule(
  'VAL-DTM-012',
  'time.range',
  [
    {
      argument: ['22:00', '06:00'],
      passes: ['23:30', '22:00', '00:00', '06:00'],
      fails: ['12:00', '06:00:01', '21:59:59'],
    },
    { argument: ['09:00', '17:00'], passes: ['09:00', '17:00'], fails: ['08:59', '23:30'] },
    { argument: ['09:00', '09:00'], passes: ['09:00:00'], fails: ['09:01'] },
  ],
  [['09:00'], ['09:00', '25:00'], '09:00'],
);
describeRule('VAL-DTM-013', 'time.pm', {
  options: { timeZone: 'Asia/Kolkata' },
  passes: ['12:00', '23:59:59.999', new Date('2024-06-01T06:30:00Z')],
  fails: ['11:59', '00:00', new Date('2024-06-01T06:29:59Z')],
});
describeRule('VAL-DTM-014', 'time.am', {
  passes: ['00:00', '11:59:59.999'],
  fails: ['12:00', ...NO_TIMES],
});
