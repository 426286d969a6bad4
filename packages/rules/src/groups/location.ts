import { takes } from '../argument.js';
import { readDecimal } from '../decimal.js';
import { defineRule, reading, type RuleGroup } from '../rule.js';
import { isLatitude, isLongitude, LATITUDE, LONGITUDE } from '../text/coordinates.js';

/** In text, trailing zeros state precision. A number has lost them. */
function readPlaces(value: unknown): number | undefined {
  const decimal = readDecimal(value);
  if (decimal === undefined || typeof value !== 'string') return decimal?.places;
  return value.split('.')[1]?.length ?? 0;
}

export const locationRules = {
  latitude: defineRule({
    code: 'VAL-LOC-001',
    about: 'A number or decimal text from -90 to 90',
    takes: takes.flag,
    message: LATITUDE,
    compile: () => ({ test: isLatitude }),
  }),
  longitude: defineRule({
    code: 'VAL-LOC-002',
    about: 'A number or decimal text from -180 to 180',
    takes: takes.flag,
    message: LONGITUDE,
    compile: () => ({ test: isLongitude }),
  }),
  minDecimalPlaces: defineRule({
    code: 'VAL-LOC-003',
    about: 'At least this many. Trailing zeros count in text only: the number 6.100 is 6.1',
    takes: takes.count(1),
    message: {
      en: '{field} must have at least {limit} decimal {limit|place|places}.',
      id: '{field} minimal memiliki {limit} angka desimal.',
    },
    compile: (limit) => reading(readPlaces, (places) => places >= limit, { limit }),
  }),
} satisfies RuleGroup;
