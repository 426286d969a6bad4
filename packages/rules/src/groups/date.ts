import { takes } from '../argument.js';
import { takesDay, takesDayFormat } from '../calendar/arguments.js';
import { ISO_DAY, parseDayFormat } from '../calendar/day-format.js';
import { DAY_VARIANTS, dayRule, formatAmong, readDay } from '../calendar/day-rule.js';
import { ageOn, compareDays, isInLeapYear, isWeekend, type Day } from '../calendar/day.js';
import { isHoliday } from '../calendar/holidays.js';
import { today } from '../calendar/now.js';
import { UNREADABLE } from '../calendar/unreadable.js';
import type { RuleEnvironment } from '../environment.js';
import { defineRule, reading, readText, type Rule, type RuleGroup, type Wording } from '../rule.js';

type DayTest = (day: Day, environment: RuleEnvironment) => boolean;

function kind(code: string, about: string, test: DayTest, message: Wording): Rule<true> {
  return dayRule({ code, about, message, takes: takes.flag, compile: () => ({ test }) });
}

function bound(
  code: string,
  about: string,
  allows: (order: number) => boolean,
  message: Wording,
): Rule<string> {
  return dayRule({
    code,
    about,
    message,
    takes: takesDay,
    compile(text, format) {
      const limit = ISO_DAY.read(text)!;
      return {
        params: { limit: format.write(limit) },
        test: (day) => allows(compareDays(day, limit)),
      };
    },
  });
}

function fromToday(allows: (order: number) => boolean): DayTest {
  return (day, environment) => allows(compareDays(day, today(environment)));
}

export const dateRules = {
  range: dayRule({
    code: 'VAL-DAT-001',
    about:
      "Both ends count. Date rules read text such as `2024-12-31`, or a `Date` as its day in the request's time zone",
    takes: takes.range(takesDay),
    message: {
      en: '{field} must be a date from {min} to {max}.',
      id: '{field} harus berupa tanggal antara {min} dan {max}.',
    },
    compile([from, to], format) {
      const [min, max] = [ISO_DAY.read(from)!, ISO_DAY.read(to)!];
      return {
        params: { min: format.write(min), max: format.write(max) },
        test: (day) => compareDays(day, min) >= 0 && compareDays(day, max) <= 0,
      };
    },
  }),
  min: bound('VAL-DAT-002', 'This day or later', (order) => order >= 0, {
    en: '{field} must be on or after {limit}.',
    id: '{field} paling awal tanggal {limit}.',
  }),
  max: bound('VAL-DAT-003', 'This day or earlier', (order) => order <= 0, {
    en: '{field} must be on or before {limit}.',
    id: '{field} paling lambat tanggal {limit}.',
  }),
  exact: bound('VAL-DAT-004', 'This day only', (order) => order === 0, {
    en: '{field} must be the date {limit}.',
    id: '{field} harus tanggal {limit}.',
  }),
  format: defineRule({
    code: 'VAL-DAT-005',
    about:
      'Text that names a real day in this form. The other date rules then read the value in this form; their arguments stay ISO',
    takes: takesDayFormat,
    message: DAY_VARIANTS.unreadable,
    compile(pattern) {
      const format = parseDayFormat(pattern)!;
      return reading(readText, (text) => format.read(text) !== undefined, { format: pattern });
    },
  }),
  future: kind(
    'VAL-DAT-006',
    "After today, in the request's time zone",
    fromToday((order) => order > 0),
    { en: '{field} must be a date after today.', id: '{field} harus setelah hari ini.' },
  ),
  past: kind(
    'VAL-DAT-007',
    "Before today, in the request's time zone",
    fromToday((order) => order < 0),
    { en: '{field} must be a date before today.', id: '{field} harus sebelum hari ini.' },
  ),
  weekend: kind('VAL-DAT-008', 'Saturday or Sunday', isWeekend, {
    en: '{field} must fall on a Saturday or Sunday.',
    id: '{field} harus jatuh pada hari Sabtu atau Minggu.',
  }),
  weekday: kind('VAL-DAT-009', 'Monday to Friday', (day) => !isWeekend(day), {
    en: '{field} must fall on a day from Monday to Friday.',
    id: '{field} harus jatuh pada hari Senin sampai Jumat.',
  }),
  minAge: dayRule({
    code: 'VAL-DAT-010',
    about:
      'A date of birth at least this many full years ago. In a year without 29 February, that birthday comes on 1 March',
    takes: takes.count(),
    message: {
      en: '{field} must show an age of at least {limit} {limit|year|years}.',
      id: '{field} harus menunjukkan usia minimal {limit} tahun.',
    },
    compile: (limit) => ({
      params: { limit },
      test: (birth, environment) => ageOn(today(environment), birth) >= limit,
    }),
  }),
  maxAge: dayRule({
    code: 'VAL-DAT-011',
    about:
      'A date of birth of someone at most this old, until the eve of the next birthday. A date after today fails',
    takes: takes.count(),
    message: {
      en: '{field} must show an age of at most {limit} {limit|year|years}.',
      id: '{field} harus menunjukkan usia maksimal {limit} tahun.',
    },
    compile: (limit) => ({
      params: { limit },
      test(birth, environment) {
        const age = ageOn(today(environment), birth);
        return age >= 0 && age <= limit;
      },
    }),
  }),
  notFuture: kind(
    'VAL-DAT-012',
    "Today or earlier, in the request's time zone",
    fromToday((order) => order <= 0),
    { en: '{field} must be today or earlier.', id: '{field} harus hari ini atau sebelumnya.' },
  ),
  notPast: kind(
    'VAL-DAT-013',
    "Today or later, in the request's time zone",
    fromToday((order) => order >= 0),
    { en: '{field} must be today or later.', id: '{field} harus hari ini atau setelahnya.' },
  ),
  leapYear: kind('VAL-DAT-039', 'Any day of a leap year', isInLeapYear, {
    en: '{field} must fall in a leap year.',
    id: '{field} harus jatuh pada tahun kabisat.',
  }),
  notHoliday: defineRule({
    code: 'VAL-DAT-040',
    about:
      'The provider gets the day as `2024-12-25` and says whether it is a holiday; a list or Set of such dates will do too',
    takes: takes.provider,
    message: {
      en: '{field} must not fall on a holiday.',
      id: '{field} tidak boleh jatuh pada hari libur.',
    },
    variants: DAY_VARIANTS,
    compile(provider, siblings) {
      const format = formatAmong(siblings);
      return {
        async: true,
        providers: [provider],
        params: { format: format.pattern },
        async test(value, environment) {
          const day = readDay(value, format, environment.timeZone);
          return day === undefined ? UNREADABLE : !(await isHoliday(environment, provider, day));
        },
      };
    },
  }),
} satisfies RuleGroup;
