import type { Takes } from '../argument.js';
import { invalidSchema } from '../compile-rule.js';
import type { RuleEnvironment } from '../environment.js';
import type { Described, Params, Rule } from '../rule.js';
import { takesDayFormat } from './arguments.js';
import { ISO_DAY, parseDayFormat, type DayFormat } from './day-format.js';
import type { Day } from './day.js';
import { momentOfDate } from './moment.js';
import { readingOrExplaining } from './unreadable.js';

interface DayRule<Argument> extends Described {
  takes: Takes<Argument>;
  compile(
    argument: Argument,
    format: DayFormat,
  ): { params?: Params; test(day: Day, environment: RuleEnvironment): boolean };
}

export const DAY_VARIANTS = {
  unreadable: {
    en: '{field} must be a valid date in the form {format}.',
    id: '{field} harus berupa tanggal yang valid dengan format {format}.',
  },
};

/** A rule on the day that the value names, in the format that `date.format` sets beside it. */
export function dayRule<Argument>(rule: DayRule<Argument>): Rule<Argument> {
  return {
    ...rule,
    variants: DAY_VARIANTS,
    compile(argument, siblings) {
      const format = formatAmong(siblings);
      const { params, test } = rule.compile(argument, format);
      return readingOrExplaining((value, timeZone) => readDay(value, format, timeZone), test, {
        ...params,
        format: format.pattern,
      });
    },
  };
}

export function formatAmong({ format }: Readonly<Record<string, unknown>>): DayFormat {
  if (format === undefined) return ISO_DAY;
  if (takesDayFormat.accepts(format)) return parseDayFormat(format)!;
  throw invalidSchema(`The argument of "date.format" must be ${takesDayFormat.expected}.`);
}

export function readDay(value: unknown, format: DayFormat, timeZone: string): Day | undefined {
  return typeof value === 'string' ? format.read(value) : momentOfDate(value, timeZone)?.day;
}
