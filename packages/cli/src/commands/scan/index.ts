import { CommandError, defineCommand } from '../../command.js';
import { lineEndsIn } from '../../input/line.js';
import { readLines } from '../../input/read.js';
import { plural } from '../../terminal/format.js';
import { print, warn } from '../../terminal/output.js';
import { safeJson, safeText } from '../../terminal/safe-text.js';
import { createLineCleaner } from './clean-line.js';
import { createPolicy, POLICY_HELP, POLICY_OPTIONS } from './policy.js';

export const command = defineCommand({
  help: `
Usage: lantern scan [FILE…]

Looks for secrets in any log, and prints where they are, never what. With no FILE, or
with -, it reads standard input.

  --json            Write each place as { "file", "line", "field" }
${POLICY_HELP}

Exits with 1 if it finds any, and with 2 if it could not check all of the log.`,
  options: { ...POLICY_OPTIONS, json: { type: 'boolean' } },
  async run(values, files) {
    const clean = createLineCleaner(createPolicy(values));
    let lines = 0;
    let places = 0;
    const { tooLong, cut } = await readLines(files, {}, (line) => {
      const { source: file, lineNumber } = line;
      lines += lineEndsIn(line);
      for (const field of clean(line).fields) {
        places++;
        // A closed pipe ends the process, and must not make the log look clean.
        process.exitCode = 1;
        print(
          values.json
            ? safeJson(JSON.stringify({ file, line: lineNumber, field: field || null }))
            : safeText(`${file}:${lineNumber}: ${field || '(text)'}`),
        );
      }
    });
    if (places === 0 && tooLong + cut > 0) {
      throw new CommandError('Found no secret, but could not check all of the log.');
    }
    const found = places === 0 ? 'no secret' : `secrets in ${plural(places, 'place')}`;
    warn(`Checked ${plural(lines, 'line')}, and found ${found}.`);
    return places === 0 ? 0 : 1;
  },
});
