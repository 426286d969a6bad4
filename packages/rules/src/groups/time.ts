import { takes } from '../argument.js';
import { takesTime, takesTimeSpan } from '../calendar/arguments.js';
import { compareSeconds, isInSpan, parseTime, type ClockTime } from '../calendar/clock.js';
import { momentOfDate } from '../calendar/moment.js';
import { readingOrExplaining } from '../calendar/unreadable.js';
import { defineRule, type RuleGroup } from '../rule.js';

const NOON = 12 * 3600;

const variants = {
  unreadable: {
    en: '{field} must be a valid 24-hour time in the form HH:mm or HH:mm:ss.',
    id: '{field} harus berupa waktu 24 jam yang valid dengan format HH:mm atau HH:mm:ss.',
  },
};

function readTime(value: unknown, timeZone: string): ClockTime | undefined {
  return typeof value === 'string' ? parseTime(value) : momentOfDate(value, timeZone)?.time;
}

export const timeRules = {
  max: defineRule({
    code: 'VAL-DTM-010',
    about:
      "This time or earlier. Time rules read 24-hour text as written, whatever its offset, or a `Date` in the request's time zone",
    takes: takesTime,
    message: {
      en: '{field} must be {limit} or earlier.',
      id: '{field} paling lambat pukul {limit}.',
    },
    variants,
    compile(limit) {
      const last = parseTime(limit)!;
      return readingOrExplaining(readTime, (time) => compareSeconds(time, last) <= 0, { limit });
    },
  }),
  min: defineRule({
    code: 'VAL-DTM-011',
    about: 'This time or later',
    takes: takesTime,
    message: {
      en: '{field} must be {limit} or later.',
      id: '{field} paling awal pukul {limit}.',
    },
    variants,
    compile(limit) {
      const first = parseTime(limit)!;
      return readingOrExplaining(readTime, (time) => compareSeconds(time, first) >= 0, { limit });
    },
  }),
  range: defineRule({
    code: 'VAL-DTM-012',
    about: 'Both ends count; the span may cross midnight',
    takes: takesTimeSpan,
    message: {
      en: '{field} must be a time from {min} to {max}.',
      id: '{field} harus antara pukul {min} dan {max}.',
    },
    variants,
    compile([min, max]) {
      const [from, to] = [parseTime(min)!, parseTime(max)!];
      return readingOrExplaining(readTime, (time) => isInSpan(time, from, to), { min, max });
    },
  }),
  pm: defineRule({
    code: 'VAL-DTM-013',
    about: 'From 12:00 until before midnight',
    takes: takes.flag,
    message: {
      en: '{field} must be at or after noon.',
      id: '{field} harus pukul 12.00 siang atau setelahnya.',
    },
    variants,
    compile: () => readingOrExplaining(readTime, ({ whole }) => whole >= NOON),
  }),
  am: defineRule({
    code: 'VAL-DTM-014',
    about: 'From 00:00 until before noon',
    takes: takes.flag,
    message: {
      en: '{field} must be before noon.',
      id: '{field} harus sebelum pukul 12.00 siang.',
    },
    variants,
    compile: () => readingOrExplaining(readTime, ({ whole }) => whole < NOON),
  }),
} satisfies RuleGroup;
