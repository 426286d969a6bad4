/** A day of the Gregorian calendar. Months and days count from 1. */
export interface Day {
  year: number;
  month: number;
  day: number;
}

const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** `undefined` for a day that does not exist, such as 30 February. */
export function makeDay(year: number, month: number, day: number): Day | undefined {
  const last = month === 2 && isInLeapYear({ year }) ? 29 : (MONTH_LENGTHS[month - 1] ?? 0);
  return day >= 1 && day <= last ? { year, month, day } : undefined;
}

export function isInLeapYear({ year }: Pick<Day, 'year'>): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function isWeekend(day: Day): boolean {
  return utcMidnight(day).getUTCDay() % 6 === 0;
}

/** Negative if `a` is before `b`, 0 on the same day, else positive. */
export function compareDays(a: Day, b: Day): number {
  return a.year - b.year || a.month - b.month || a.day - b.day;
}

/** Negative before birth. In a year without 29 February, that birthday comes on 1 March. */
export function ageOn(today: Day, birth: Day): number {
  const isBeforeBirthday = compareDays(today, { ...birth, year: today.year }) < 0;
  return today.year - birth.year - Number(isBeforeBirthday);
}

export function utcMidnight({ year, month, day }: Day): Date {
  // Date.UTC would read the years 0 to 99 as 1900 to 1999.
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date;
}
