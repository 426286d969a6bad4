import { describeRule } from '../support.js';

const NO_NUMBERS = ['2', true, [], {}, NaN, Infinity];

describeRule(
  'VAL-NUM-003',
  'number.range',
  { argument: [1, 3], passes: [1, 2.5, 3, null, undefined], fails: [0.999, 4, ...NO_NUMBERS] },
  [[3, 1], [1], ['1', '3'], 3],
);
describeRule(
  'VAL-NUM-004',
  'number.decimalPlaces',
  [
    { argument: 2, passes: [1.25, 19.99, -0.1, 1e21], fails: [1.255, 1e-7, 0.1 + 0.2, '1.2'] },
    { argument: 0, passes: [3, 1.5e21], fails: [0.5] },
  ],
  [-1, 1.5],
);
describeRule('VAL-NUM-005', 'number.positive', {
  passes: [1, 5e-324],
  fails: [0, -1, ...NO_NUMBERS],
});
describeRule('VAL-NUM-006', 'number.negative', { passes: [-1], fails: [0, -0, 1, -Infinity] });
describeRule('VAL-NUM-007', 'number.whole', { passes: [2, -2, 0], fails: [2.5, ...NO_NUMBERS] });
describeRule('VAL-NUM-008', 'number.nonZero', { passes: [1, -0.1], fails: [0, -0] }, [false]);
describeRule('VAL-NUM-009', 'number.even', { passes: [2, 0, -4], fails: [3, -3, 2.5, '2'] });
describeRule('VAL-NUM-010', 'number.odd', { passes: [3, -3], fails: [2, 0, 1.5, '3'] });
