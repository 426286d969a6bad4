import { types } from 'node:util';
import { parseTime, type ClockTime, type Seconds } from './clock.js';
import { ISO_DAY } from './day-format.js';
import { utcMidnight, type Day } from './day.js';
import { offsetAt } from './time-zone.js';

/** What a calendar and a clock on the same wall show. */
export interface Moment {
  day: Day;
  time: ClockTime;
}

/** Reads an ISO 8601 date and time, with or without an offset. */
function parseMoment(text: string): Moment | undefined {
  if (!/^.{10}[Tt ]/.test(text)) return undefined;
  const day = ISO_DAY.read(text.slice(0, 10));
  const time = parseTime(text.slice(11));
  return day && time && { day, time };
}

/** What a `Date` is in the zone. `undefined` for any other value, and for an invalid `Date`. */
export function momentOfDate(value: unknown, timeZone: string): Moment | undefined {
  if (!types.isDate(value) || Number.isNaN(value.getTime())) return undefined;
  const offset = offsetAt(value, timeZone);
  const wall = new Date(value.getTime() + offset * 1000);
  if (Number.isNaN(wall.getTime())) return undefined;
  return {
    day: { year: wall.getUTCFullYear(), month: wall.getUTCMonth() + 1, day: wall.getUTCDate() },
    time: {
      whole: wall.getUTCHours() * 3600 + wall.getUTCMinutes() * 60 + wall.getUTCSeconds(),
      fraction: String(wall.getUTCMilliseconds()).padStart(3, '0'),
      offset,
    },
  };
}

/** Seconds since 1970. Text without an offset names no instant. */
export function readInstant(value: unknown): Seconds | undefined {
  const moment = readMoment(value, 'UTC');
  if (moment?.time.offset === undefined) return undefined;
  const { whole, fraction, offset } = moment.time;
  return { whole: utcMidnight(moment.day).getTime() / 1000 + whole - offset, fraction };
}

/** Text as it is written; a `Date` as it is in the zone. */
export function readMoment(value: unknown, timeZone: string): Moment | undefined {
  return typeof value === 'string' ? parseMoment(value) : momentOfDate(value, timeZone);
}
