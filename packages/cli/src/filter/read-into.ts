import { CommandError } from '../command.js';
import { readEntries, type ReadOptions } from '../input/read.js';
import type { Grouper } from './group.js';

/** Feeds the files to a grouper and ends it. Input with lines but no log line is unreadable. */
export async function readInto(
  grouper: Pick<Grouper, 'push' | 'end'>,
  files: readonly string[],
  options: ReadOptions = {},
): Promise<void> {
  let hasEntries = false;
  const { skipped, tooLong } = await readEntries(files, options, (entry) => {
    hasEntries = true;
    grouper.push(entry);
  }).finally(grouper.end);
  if (!hasEntries && skipped + tooLong > 0 && !options.signal?.aborted) {
    throw new CommandError(
      'The input has no log lines: expected one JSON object on each line, as pino writes.',
    );
  }
}
