/** Whole seconds, since midnight or since 1970, and the digits after the point, none of them lost. */
export interface Seconds {
  whole: number;
  fraction: string;
}

/** What a clock shows. */
export interface ClockTime extends Seconds {
  /** Seconds ahead of UTC, if that is known. */
  offset?: number | undefined;
}

const SECONDS_A_DAY = 86_400;
const TIME =
  /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d|60)(?:\.(\d+))?)?(?:(z)|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?$/i;
/** It sorts after every digit, which puts a leap second after all of second 59. */
const LEAP = ':';

/** Reads `09:30`, `09:30:15` or `09:30:15.25`, each with or without an offset. */
export function parseTime(text: string): ClockTime | undefined {
  const match = TIME.exec(text);
  if (match === null) return undefined;
  const [, hour, minute, second = '0', fraction = '', utc, sign, hoursOff, minutesOff] = match;
  const ahead = inSeconds(hoursOff, minutesOff) * (sign === '-' ? -1 : 1);
  const offset = utc || sign ? ahead : undefined;
  const whole = inSeconds(hour, minute) + Number(second);
  if (second !== '60') return { whole, fraction, offset };
  const endsUtcDay = (whole - ahead) % SECONDS_A_DAY === 0;
  return endsUtcDay ? { whole: whole - 1, fraction: LEAP + fraction, offset } : undefined;
}

export function inSeconds(hours = '0', minutes = '0'): number {
  return Number(hours) * 3600 + Number(minutes) * 60;
}

/** Negative if `a` is before `b`, 0 if they are equal, else positive. */
export function compareSeconds(a: Seconds, b: Seconds): number {
  if (a.whole !== b.whole) return a.whole - b.whole;
  const first = a.fraction.padEnd(b.fraction.length, '0');
  const second = b.fraction.padEnd(a.fraction.length, '0');
  return Number(first > second) - Number(first < second);
}

/** Both ends count. If `from` is after `to`, the span crosses midnight. */
export function isInSpan(time: Seconds, from: Seconds, to: Seconds): boolean {
  const hasBegun = compareSeconds(time, from) >= 0;
  const isNotOver = compareSeconds(time, to) <= 0;
  return compareSeconds(from, to) <= 0 ? hasBegun && isNotOver : hasBegun || isNotOver;
}
