import type { RuleEnvironment } from '../environment.js';
import { setupError } from '../faults.js';
import type { Seconds } from './clock.js';
import type { Day } from './day.js';
import { momentOfDate, readInstant } from './moment.js';

export function today(environment: RuleEnvironment): Day {
  return momentOfDate(environment.now(), environment.timeZone)?.day ?? badClock();
}

export function thisInstant(environment: RuleEnvironment): Seconds {
  return readInstant(environment.now()) ?? badClock();
}

function badClock(): never {
  throw setupError(
    'LANTERN_INVALID_OPTION',
    '"now" must give a valid Date, as () => new Date() does.',
  );
}
