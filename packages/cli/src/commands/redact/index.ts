import { fstatSync, statSync } from 'node:fs';
import { CommandError, defineCommand } from '../../command.js';
import { lineEndsIn } from '../../input/line.js';
import { readLines } from '../../input/read.js';
import { findSources } from '../../input/source.js';
import { plural } from '../../terminal/format.js';
import { print, warn } from '../../terminal/output.js';
import { safeText } from '../../terminal/safe-text.js';
import { createLineCleaner } from '../scan/clean-line.js';
import { createPolicy, POLICY_HELP, POLICY_OPTIONS } from '../scan/policy.js';

export const command = defineCommand({
  help: `
Usage: lantern redact [FILE…] > CLEAN_FILE

Writes a log with its secrets masked, keeping every line and its wrapper. With no FILE,
or with -, it reads standard input. It never writes to a file that it reads.

${POLICY_HELP}

Exits with 2 if a part of the log had to be left out.`,
  options: POLICY_OPTIONS,
  async run(values, files) {
    const clean = createLineCleaner(createPolicy(values));
    await refuseOwnInput(files);
    let lines = 0;
    let changed = 0;
    let lastChanged = -1;
    const { tooLong, cut } = await readLines(files, {}, (line) => {
      const { text, fields } = clean(line);
      if (fields.length > 0 && lastChanged !== lines) [changed, lastChanged] = [changed + 1, lines];
      lines += lineEndsIn(line);
      const rows = line.piece ? text.split(/\r?\n/) : [text];
      print(
        process.stdout.isTTY ? rows.map((row) => safeText(row)).join('\n') : text,
        line.lineEnd,
      );
    });
    warn(`Masked secrets in ${changed} of ${plural(lines, 'line')}.`);
    if (tooLong > 0) throw new CommandError(`The output lacks ${plural(tooLong, 'long line')}.`);
    if (cut > 0) throw new CommandError('The output lacks what came after the cut.');
    return 0;
  },
});

/** By identity, not by name, so that links count. To append to the input would never end. */
async function refuseOwnInput(files: readonly string[]): Promise<void> {
  const sources = await findSources(files);
  const output = fstatSync(1, { bigint: true });
  if (!output.isFile()) return;
  for (const { name, path } of sources) {
    const input =
      path === undefined ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
    if (input.dev !== output.dev || input.ino !== output.ino) continue;
    const loss = input.size === 0n ? ", which the shell's > has emptied" : '';
    throw new CommandError(`The output is the same file as ${name}${loss}: write to another.`);
  }
}
