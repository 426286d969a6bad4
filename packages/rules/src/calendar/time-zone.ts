import { setupError } from '../faults.js';
import { inSeconds } from './clock.js';

const MOST_FORMATTERS = 100;
const OFFSET = /GMT([+\u2212-])(\d\d):(\d\d)(?::(\d\d))?$/;

const formatters = new Map<string, Intl.DateTimeFormat>();

/** How many seconds the zone's clocks are ahead of UTC at that moment. */
export function offsetAt(date: Date, timeZone: string): number {
  if (timeZone === 'UTC') return 0;
  // Only the offset is taken from Intl, which writes years with eras.
  const match = OFFSET.exec(formatterFor(timeZone).format(date));
  if (match === null) return 0;
  const [, sign, hours, minutes, seconds = 0] = match;
  return (inSeconds(hours, minutes) + Number(seconds)) * (sign === '+' ? 1 : -1);
}

function formatterFor(timeZone: string): Intl.DateTimeFormat {
  let formatter = formatters.get(timeZone);
  if (formatter !== undefined) return formatter;
  try {
    formatter = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  } catch (cause) {
    throw setupError(
      'LANTERN_INVALID_OPTION',
      `"timeZone" must be an IANA name such as "Asia/Jakarta", but is ${JSON.stringify(timeZone)}.`,
      { cause },
    );
  }
  if (formatters.size >= MOST_FORMATTERS) formatters.delete(formatters.keys().next().value!);
  formatters.set(timeZone, formatter);
  return formatter;
}
