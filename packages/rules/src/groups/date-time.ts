import { takes } from '../argument.js';
import { takesInstant, takesInstants, takesTimeSpan } from '../calendar/arguments.js';
import { compareSeconds, isInSpan, parseTime } from '../calendar/clock.js';
import { isInLeapYear, isWeekend, type Day } from '../calendar/day.js';
import { readInstant, readMoment } from '../calendar/moment.js';
import { thisInstant } from '../calendar/now.js';
import { readingOrExplaining } from '../calendar/unreadable.js';
import { defineRule, type Rule, type RuleGroup, type Wording } from '../rule.js';

const INSTANT_VARIANTS = {
  unreadable: {
    en: '{field} must be a valid date and time with an offset, in the form yyyy-MM-ddTHH:mm:ssZ.',
    id: '{field} harus berupa tanggal dan waktu yang valid beserta zona waktunya, dengan format yyyy-MM-ddTHH:mm:ssZ.',
  },
};
const WALL_CLOCK_VARIANTS = {
  unreadable: {
    en: '{field} must be a valid date and time in the form yyyy-MM-ddTHH:mm:ss.',
    id: '{field} harus berupa tanggal dan waktu yang valid dengan format yyyy-MM-ddTHH:mm:ss.',
  },
};

type Allows = (order: number) => boolean;

function bound(code: string, about: string, allows: Allows, message: Wording): Rule<string> {
  return {
    code,
    about,
    message,
    variants: INSTANT_VARIANTS,
    takes: takesInstant,
    compile(limit) {
      const edge = readInstant(limit)!;
      return readingOrExplaining(readInstant, (at) => allows(compareSeconds(at, edge)), { limit });
    },
  };
}

function fromNow(code: string, about: string, allows: Allows, message: Wording): Rule<true> {
  return {
    code,
    about,
    message,
    variants: INSTANT_VARIANTS,
    takes: takes.flag,
    compile: () =>
      readingOrExplaining(readInstant, (at, environment) =>
        allows(compareSeconds(at, thisInstant(environment))),
      ),
  };
}

function onDay(
  code: string,
  what: string,
  test: (day: Day) => boolean,
  message: Wording,
): Rule<true> {
  return {
    code,
    about: `${what}, by the date as written`,
    message,
    variants: WALL_CLOCK_VARIANTS,
    takes: takes.flag,
    compile: () => readingOrExplaining(readMoment, ({ day }) => test(day)),
  };
}

export const dateTimeRules = {
  range: defineRule({
    code: 'VAL-DTM-001',
    about:
      'Both ends count. Rules that compare instants read a `Date`, or ISO 8601 text with `Z` or an offset, to the last digit of its fraction',
    takes: takesInstants,
    message: {
      en: '{field} must be from {min} to {max}.',
      id: '{field} harus antara {min} dan {max}.',
    },
    variants: INSTANT_VARIANTS,
    compile([min, max]) {
      const [from, to] = [readInstant(min)!, readInstant(max)!];
      return readingOrExplaining(readInstant, (at) => isInSpan(at, from, to), { min, max });
    },
  }),
  min: bound('VAL-DTM-002', 'This instant or later', (order) => order >= 0, {
    en: '{field} must be at or after {limit}.',
    id: '{field} tidak boleh sebelum {limit}.',
  }),
  max: bound('VAL-DTM-003', 'This instant or earlier', (order) => order <= 0, {
    en: '{field} must be at or before {limit}.',
    id: '{field} tidak boleh setelah {limit}.',
  }),
  future: fromNow('VAL-DTM-004', 'After now', (order) => order > 0, {
    en: '{field} must be in the future.',
    id: '{field} harus berupa waktu yang akan datang.',
  }),
  past: fromNow('VAL-DTM-005', 'Before now', (order) => order < 0, {
    en: '{field} must be in the past.',
    id: '{field} harus berupa waktu yang sudah lewat.',
  }),
  timeRange: defineRule({
    code: 'VAL-DTM-006',
    about:
      "The time of day as written, whatever its offset, or a `Date` in the request's time zone. Both ends count; the span may cross midnight",
    takes: takesTimeSpan,
    message: {
      en: '{field} must be at a time from {min} to {max}.',
      id: '{field} harus antara pukul {min} dan {max}.',
    },
    variants: WALL_CLOCK_VARIANTS,
    compile([min, max]) {
      const [from, to] = [parseTime(min)!, parseTime(max)!];
      return readingOrExplaining(readMoment, ({ time }) => isInSpan(time, from, to), { min, max });
    },
  }),
  weekend: onDay('VAL-DTM-007', 'Saturday or Sunday', isWeekend, {
    en: '{field} must fall on a Saturday or Sunday.',
    id: '{field} harus jatuh pada hari Sabtu atau Minggu.',
  }),
  weekday: onDay('VAL-DTM-008', 'Monday to Friday', (day) => !isWeekend(day), {
    en: '{field} must fall on a day from Monday to Friday.',
    id: '{field} harus jatuh pada hari Senin sampai Jumat.',
  }),
  leapYear: onDay('VAL-DTM-009', 'In a leap year', isInLeapYear, {
    en: '{field} must fall in a leap year.',
    id: '{field} harus jatuh pada tahun kabisat.',
  }),
  notFuture: fromNow(
    'VAL-DTM-015',
    'Now or earlier, with no allowance for a fast clock',
    (order) => order <= 0,
    {
      en: '{field} must not be in the future.',
      id: '{field} tidak boleh berupa waktu yang akan datang.',
    },
  ),
  notPast: fromNow(
    'VAL-DTM-016',
    'Now or later, with no allowance for a slow clock',
    (order) => order >= 0,
    {
      en: '{field} must not be in the past.',
      id: '{field} tidak boleh berupa waktu yang sudah lewat.',
    },
  ),
} satisfies RuleGroup;
