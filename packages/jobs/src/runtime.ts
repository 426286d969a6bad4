import type { LineWriter } from '@koa-lantern/logging/internal';
import type { AwilixContainer } from 'awilix';
import type { JobDatabase } from './database.js';
import type { Definition } from './handlers.js';
import type { Settings } from './options.js';
import type { Scheduler } from './scheduler.js';

/** What all parts of one `createJobs` share. */
export interface Runtime {
  readonly database: JobDatabase;
  readonly scheduler: Scheduler;
  readonly container: AwilixContainer;
  readonly definitions: ReadonlyMap<string, Definition>;
  readonly settings: Settings;
  readonly writer: LineWriter;
}

/** Never rejects. A trigger that stays is found stale when it comes up, and is removed then. */
export async function removeTriggers(
  { scheduler, writer }: Runtime,
  ids: readonly string[],
): Promise<void> {
  try {
    if (ids.length > 0) await scheduler.remove(ids);
  } catch (err) {
    writer.write('warn', { err, triggers: ids.length }, 'job triggers could not be removed');
  }
}
