import { takes } from '../argument.js';
import { compareSeconds, parseTime } from './clock.js';
import { ISO_DAY, parseDayFormat } from './day-format.js';
import { readInstant } from './moment.js';

export const takesDay = takes.textWhere(
  'a date such as "2024-12-31"',
  (text) => ISO_DAY.read(text) !== undefined,
);

export const takesDayFormat = takes.textWhere(
  'a pattern such as "dd/MM/yyyy", made of yyyy, MM or M, dd or d, and separators, which M and d need',
  (text) => parseDayFormat(text) !== undefined,
);

export const takesInstant = takes.textWhere(
  'a date and time with an offset, such as "2024-12-31T17:00:00Z"',
  (text) => readInstant(text) !== undefined,
);

export const takesInstants = takes.range(
  takesInstant,
  (from, to) => compareSeconds(readInstant(from)!, readInstant(to)!) <= 0,
);

export const takesTime = takes.textWhere(
  'a time without an offset, such as "09:00" or "17:30:15"',
  (text) => {
    const time = parseTime(text);
    return time !== undefined && time.offset === undefined;
  },
);

/** Either order will do, since a span may cross midnight. */
export const takesTimeSpan = takes.range(takesTime, () => true);
