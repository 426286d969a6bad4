import type { RuleEnvironment } from '../environment.js';
import { reading, type Params, type RuleFailure, type SyncTest } from '../rule.js';

/** The variant of a message that says how to write the value. */
export const UNREADABLE: RuleFailure = { variant: 'unreadable' };

/** Like `reading`, but whoever typed 31/12/2024 is told the form, and not that it is too early. */
export function readingOrExplaining<Read>(
  read: (value: unknown, timeZone: string) => Read | undefined,
  test: (read: Read, environment: RuleEnvironment) => boolean,
  params?: Params,
): SyncTest {
  return reading((value, { timeZone }) => read(value, timeZone), test, params, UNREADABLE);
}
