import { expect } from 'chai';
import { checkRule, checkRuleSync } from '../../dist/index.js';
import { at, WRONG_TYPES } from '../calendar/support.js';
import { describeRule } from '../support.js';

const NO_DATES = [
  ...['2024-02-30', '2024-13-01', '2024-00-10', '2024-06-00', '2024-6-1', '2024-06-01\n'],
  ...[' 2024-06-01', '2024-06-01T00:00:00Z', '٢٠٢٤-٠٦-٠١', ...WRONG_TYPES],
];
const DAY_FIRST = { siblings: { format: 'dd/MM/yyyy' } };
/** Already 2 June in Jakarta, and still 1 June in UTC and to the west. */
const EVENING = '2024-06-01T18:00:00Z';

describeRule(
  'VAL-DAT-001',
  'date.range',
  [
    {
      argument: ['2024-01-01', '2024-12-31'],
      passes: ['2024-01-01', '2024-12-31', '2024-02-29', new Date('2024-12-31T23:59:59Z'), null],
      fails: ['2025-01-01', '2023-12-31', ...NO_DATES],
    },
    {
      title: 'reads the format beside it, and no other',
      argument: ['2024-02-01', '2024-02-29'],
      options: DAY_FIRST,
      passes: ['01/02/2024', new Date('2024-02-10')],
      fails: ['02/01/2024', '2024-02-10'],
    },
  ],
  [['2024-12-31', '2024-01-01'], ['2024-01-01'], ['2024-01-01', '2024-02-30'], '2024-01-01'],
);
describeRule(
  'VAL-DAT-002',
  'date.min',
  [
    { argument: '2024-01-01', passes: ['2024-01-01'], fails: ['2023-12-31'] },
    { argument: '1900-01-01', fails: ['0099-01-01', new Date('0099-01-01'), new Date(-8.64e15)] },
  ],
  ['01/01/2024', new Date(0), 2024],
);
describeRule('VAL-DAT-003', 'date.max', {
  argument: '2024-01-01',
  passes: ['2024-01-01', '0001-01-01'],
  fails: ['2024-01-02', new Date(8.64e15)],
});
describeRule('VAL-DAT-004', 'date.exact', [
  { argument: '2024-01-01', passes: ['2024-01-01'], fails: ['2024-01-02', '2023-12-31'] },
  {
    title: "reads a Date in the request's time zone",
    argument: '2024-06-02',
    options: { timeZone: 'Asia/Jakarta' },
    passes: [new Date('2024-06-01T17:00:00Z')],
    fails: [new Date('2024-06-01T16:59:59.999Z'), new Date(8.64e15)],
  },
  {
    title: 'reads a Date of the first century, when the zone kept local mean time',
    argument: '0050-03-01',
    options: { timeZone: 'Asia/Jakarta' },
    passes: [new Date('0050-02-28T16:52:48Z')],
    fails: [new Date('0050-02-28T16:52:47Z')],
  },
]);
describeRule(
  'VAL-DAT-005',
  'date.format',
  [
    {
      argument: 'dd/MM/yyyy',
      passes: ['29/02/2024', '01/01/0001'],
      fails: ['30/02/2024', '29/02/2023', '1/2/2024', '29/02/24', '29/02/2024\n', new Date(0)],
    },
    { argument: 'M.d.yyyy', passes: ['2.9.2024', '12.09.2024'], fails: ['2x9x2024', '13.1.2024'] },
    { argument: 'yyyyMMdd', passes: ['20240229'], fails: ['2024229', 20240229] },
    { argument: 'yyyy年M月d日', passes: ['2024年2月29日'], fails: ['2024年2月29'] },
    { argument: '(dd)\\MM+yyyy', passes: ['(01)\\02+2024'] },
  ],
  ['dd/mm/yyyy', 'DD/MM/YYYY', 'dd/MM/yy', 'MM/yyyy', 'dMyyyy', 'dd MMM yyyy', 'dd/dd/MM/yyyy', ''],
);
describeRule('VAL-DAT-006', 'date.future', [
  { passes: ['2999-01-01'], fails: ['1999-01-01'] },
  { title: 'in UTC', options: at(EVENING), passes: ['2024-06-02'], fails: ['2024-06-01'] },
  {
    title: 'in Jakarta',
    options: at(EVENING, 'Asia/Jakarta'),
    passes: ['2024-06-03'],
    fails: ['2024-06-02'],
  },
]);
describeRule('VAL-DAT-007', 'date.past', [
  { passes: ['1999-01-01'], fails: ['2999-01-01'] },
  {
    title: 'west of Greenwich, half an hour off',
    options: at('2024-06-02T02:29:59Z', 'America/St_Johns'),
    passes: ['2024-05-31'],
    fails: ['2024-06-01'],
  },
]);
describeRule('VAL-DAT-008', 'date.weekend', {
  passes: ['2024-06-01', '2024-06-02', '0001-01-06'],
  fails: ['2024-06-03', '2024-05-31', '0001-01-05'],
});
describeRule('VAL-DAT-009', 'date.weekday', {
  passes: ['2024-06-03', '2024-05-31'],
  fails: ['2024-06-01', '2024-06-02', ...NO_DATES],
});
describeRule(
  'VAL-DAT-010',
  'date.minAge',
  [
    {
      argument: 18,
      options: at(EVENING),
      passes: ['1990-01-01', '2006-06-01'],
      fails: ['2020-01-01', '2006-06-02'],
    },
    { title: 'on 28 February', argument: 18, options: at('2022-02-28'), fails: ['2004-02-29'] },
    { title: 'on 1 March', argument: 18, options: at('2022-03-01'), passes: ['2004-02-29'] },
    {
      title: 'on 29 February',
      argument: 20,
      options: at('2024-02-29'),
      passes: ['2004-02-29'],
      fails: ['2004-03-01'],
    },
    { argument: 0, options: at(EVENING), passes: ['2024-06-01'], fails: ['2024-06-02'] },
  ],
  [-1, 1.5, '18'],
);
describeRule('VAL-DAT-011', 'date.maxAge', {
  argument: 100,
  options: at(EVENING),
  passes: ['1990-01-01', '1923-06-02', '2024-06-01'],
  fails: ['1890-01-01', '1923-06-01', '0090-01-01', '2024-06-02'],
});
describeRule('VAL-DAT-012', 'date.notFuture', {
  options: at(EVENING, 'Asia/Jakarta'),
  passes: ['1999-01-01', '2024-06-02', new Date(EVENING)],
  fails: ['2999-01-01', '2024-06-03'],
});
describeRule('VAL-DAT-013', 'date.notPast', {
  options: at(EVENING, 'Asia/Jakarta'),
  passes: ['2999-01-01', '2024-06-02', new Date(EVENING)],
  fails: ['1999-01-01', '2024-06-01'],
});
describeRule('VAL-DAT-039', 'date.leapYear', {
  passes: ['2000-05-01', '2024-12-31', '0004-02-29'],
  fails: ['1900-05-01', '2023-01-01', '0100-01-01'],
});

const HOLIDAYS = {
  'a function': async (day) => day === '2024-12-25',
  'a list': ['2024-12-25'],
  'a function that gives a Set': () => new Set(['2024-12-25']),
};
describeRule(
  'VAL-DAT-040',
  'date.notHoliday',
  Object.entries(HOLIDAYS).map(([kind, holidays]) => ({
    title: `asks ${kind} about the ISO date`,
    argument: 'holidays',
    options: { providers: { holidays }, ...DAY_FIRST },
    passes: ['24/12/2024'],
    fails: ['25/12/2024', new Date('2024-12-25T10:00:00Z'), '32/12/2024'],
  })),
  [true, ''],
);

describe('date rules', () => {
  const message = (...call) => checkRuleSync(...call).errors[0].message;
  const faultOf = (...call) => checkRule(...call).catch((error) => error);

  it('show a limit in the format that the user types', () => {
    expect(message('date.min', '01/01/2024', '2024-02-01', DAY_FIRST)).to.equal(
      'The value must be on or after 01/02/2024.',
    );
  });

  it('say how to write a date that they cannot read', () => {
    expect(message('date.min', '31/12/2024', '2024-02-01')).to.equal(
      'The value must be a valid date in the form yyyy-MM-dd.',
    );
  });

  it("ignore the process's time zone", () => {
    const { TZ } = process.env;
    process.env.TZ = 'Pacific/Kiritimati';
    try {
      expect(checkRuleSync('date.future', '2024-06-02', true, at(EVENING)).valid).to.equal(true);
      expect(checkRuleSync('date.exact', new Date(EVENING), '2024-06-01').valid).to.equal(true);
    } finally {
      if (TZ === undefined) delete process.env.TZ;
      else process.env.TZ = TZ;
    }
  });

  it('refuse a bad format beside them, a bad time zone and a bad clock', async () => {
    const codeWith = async (options) =>
      (await faultOf('date.past', '2024-01-01', true, options)).code;
    expect(await codeWith({ siblings: { format: 'mm' } })).to.equal('LANTERN_INVALID_SCHEMA');
    expect(await codeWith({ timeZone: 'Mars/Olympus' })).to.equal('LANTERN_INVALID_OPTION');
    expect(await codeWith({ now: Date.now })).to.equal('LANTERN_INVALID_OPTION');
  });

  it("treat a provider's fault, or an answer that could never match, as the server's", async () => {
    const withProvider = (holidays) =>
      faultOf('date.notHoliday', '2024-12-25', 'holidays', { providers: { holidays } });
    const down = new Error('down');
    expect(await withProvider(() => Promise.reject(down))).to.equal(down);
    for (const bad of [() => undefined, [new Date('2024-12-25')], ['25/12/2024']]) {
      expect((await withProvider(bad)).code).to.equal('LANTERN_BAD_PROVIDER');
    }
  });
});
