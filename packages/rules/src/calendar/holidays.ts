import { ask, badAnswer, type RuleEnvironment } from '../environment.js';
import { takesDay } from './arguments.js';
import { ISO_DAY } from './day-format.js';
import type { Day } from './day.js';

/** The provider gets the day as `2024-12-25`. It answers yes or no, or with all its holidays. */
export async function isHoliday(
  environment: RuleEnvironment,
  provider: string,
  day: Day,
): Promise<boolean> {
  const text = ISO_DAY.write(day);
  const answer = await ask(environment, provider, text);
  if (typeof answer === 'boolean') return answer;
  const holidays = Array.isArray(answer) || answer instanceof Set ? [...answer] : undefined;
  // A holiday in another form would never match, and every day would pass.
  if (holidays?.every(takesDay.accepts)) return holidays.includes(text);
  throw badAnswer(provider, 'give true or false, or a list or a Set of dates such as "2024-12-25"');
}
