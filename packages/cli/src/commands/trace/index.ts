import { CommandError, defineCommand } from '../../command.js';
import { flush, print, warn } from '../../terminal/output.js';
import { safeJson } from '../../terminal/safe-text.js';
import { collect } from './collect.js';
import { idAndFiles } from './ids.js';
import { page } from './page.js';
import { waterfall } from './waterfall.js';

const FLUSH_LENGTH = 256 * 1024;

export const command = defineCommand({
  help: `
Usage: lantern trace ID [FILE…]

Shows all that belongs to a request, correlation, trace or job id, across services and
files, as a waterfall. With no FILE, or with -, it reads standard input.

  -b, --bodies  Show the bodies too
  --html        Write one self-contained page: lantern trace ID app.log --html > trace.html
  --json        Write the story's log lines, in time order

Exits with 1 if no line has the id.`,
  options: {
    bodies: { type: 'boolean', short: 'b' },
    html: { type: 'boolean' },
    json: { type: 'boolean' },
  },
  async run({ bodies = false, html, json }, positionals) {
    const [id, files] = idAndFiles(positionals, 'lantern trace ID [FILE…]');
    if (html && json) throw new CommandError('Choose one of --html and --json.');
    const story = await collect(id, files);
    if (story.entries.length === 0) {
      throw new CommandError(`No line has the request, correlation, trace or job id ${id}.`, 1);
    }
    const lines = json
      ? story.entries.map(({ text }) => safeJson(text))
      : html
        ? page(story)
        : waterfall(story, bodies);
    let unflushed = 0;
    for (const line of lines) {
      print(line);
      if ((unflushed += line.length) < FLUSH_LENGTH) continue;
      unflushed = 0;
      await flush();
    }
    if (story.shortfall) warn(story.shortfall);
    return 0;
  },
});
