import { describeRule } from '../support.js';

const NO_NUMBERS = ['', 'north', '6,2', '6.2\n', NaN, Infinity, true, [6]];

describeRule('VAL-LOC-001', 'location.latitude', {
  passes: [-6.2, 90, -90, 0, 1e-7, '-6.2', null],
  fails: [91, -90.0001, '90.00000000000000001', ...NO_NUMBERS],
});
describeRule('VAL-LOC-002', 'location.longitude', {
  passes: [106.8, 180, -180, '106.8'],
  fails: [181, -180.0001, 1e21, ...NO_NUMBERS],
});
describeRule(
  'VAL-LOC-003',
  'location.minDecimalPlaces',
  {
    argument: 3,
    passes: [6.123, -6.1234, 1e-7, '6.100'],
    fails: [6.1, 6, '6.10', '6', 'a.bcd', ...NO_NUMBERS],
  },
  [0, 1.5, true],
);
