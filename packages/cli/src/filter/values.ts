import { CommandError } from '../command.js';

const UNIT_MS: Record<string, number> = { ms: 1, s: 1e3, m: 6e4, h: 3.6e6, d: 8.64e7, w: 6.048e8 };
export const DURATION = /^(\d+(?:\.\d+)?)(ms|[smhdw])?$/;
const DATE = /^(\d{4}-\d\d-(\d\d))(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/;
const CLOCK = /^(\d\d):([0-5]\d)(?::([0-5]\d)(?:\.(\d{3}))?)?$/;

export function badValue(option: string, expected: string, value: string): CommandError {
  return new CommandError(`--${option} takes ${expected}, not "${value}".`);
}

/** A bare number is milliseconds. */
export function parseDuration(option: string, text: string): number {
  const [, count, unit = 'ms'] = DURATION.exec(text) ?? [];
  if (count === undefined) throw badValue(option, 'a duration such as 250ms or 2s', text);
  return Number(count) * (UNIT_MS[unit] ?? 1);
}

/** An age, a time of today, or a date. Without an offset it is local, as the view's times are. */
export function parseMoment(option: string, text: string): number {
  if (DURATION.exec(text)?.[2]) return Date.now() - parseDuration(option, text);
  const [, hours, minutes, seconds = 0, ms = 0] = CLOCK.exec(text) ?? [];
  if (Number(hours) < 24) return new Date().setHours(Number(hours), Number(minutes), +seconds, +ms);
  const [, date = '', day, clock = '00:00', offset = ''] = DATE.exec(text) ?? [];
  const time = Date.parse(`${date}T${clock}${offset}`);
  // Date.parse reads 30 February as a day in March.
  if (new Date(date).getUTCDate() === Number(day) && !Number.isNaN(time)) return time;
  throw badValue(option, 'an age such as 15m, or a time such as 14:30 or 2026-03-14T14:30Z', text);
}

/** `*` stands for any text. It does not backtrack, because a caller chooses the text. */
export function matchesGlob(glob: string, text: string): boolean {
  const star = glob.indexOf('*');
  if (star === -1) return text === glob;
  const first = glob.slice(0, star);
  if (!text.startsWith(first)) return false;
  const rest = glob.slice(star + 1).split('*');
  const last = rest.pop()!;
  let at = first.length;
  for (const piece of rest) {
    at = text.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return text.length - last.length >= at && text.endsWith(last);
}

export function pathOf(url: string): string {
  const end = url.search(/[?#]/);
  return end === -1 ? url : url.slice(0, end);
}
