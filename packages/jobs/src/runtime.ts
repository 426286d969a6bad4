import type { LineWriter } from '@koa-lantern/logging/internal';
import type { AwilixContainer } from 'awilix';
import type { JobDatabase } from './database.js';
import type { Definition } from './handlers.js';
import type { Settings } from './options.js';
import type { Triggers } from './triggers.js';

/** What all parts of one `createJobs` share. */
export interface Runtime {
  readonly database: JobDatabase;
  readonly triggers: Triggers;
  readonly container: AwilixContainer;
  readonly definitions: ReadonlyMap<string, Definition>;
  readonly settings: Settings;
  readonly writer: LineWriter;
}

/** Never rejects. A trigger that stays runs no job, and a worker sweeps it away. */
export async function removeTrigger({ triggers, writer }: Runtime, id: string): Promise<void> {
  try {
    await triggers.remove([id]);
  } catch (err) {
    writer.write('warn', { err, triggers: 1 }, 'job triggers could not be removed');
  }
}
