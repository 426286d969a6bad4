import { harOf } from '../../analysis/har.js';
import { createSelection } from '../../analysis/selection.js';
import { CommandError, defineCommand } from '../../command.js';
import type { Entry } from '../../entry.js';
import { FILTER_HELP, FILTER_OPTIONS, parseFilter } from '../../filter/filter.js';
import { print, warn } from '../../terminal/output.js';
import { safeJson } from '../../terminal/safe-text.js';
import { collect } from '../trace/collect.js';
import { idAndFiles } from '../trace/ids.js';

const help = `
Usage: lantern har ID [OPTION…] [FIELD=VALUE…] [FILE…]

Writes the requests and calls that belong to a request, correlation, trace or job
id as HAR 1.2, which a browser's network panel opens:
lantern har ID app.log > story.har

${FILTER_HELP}

Options:
  --json             write it on one line

Exits with 1 if no request or call has the id.
`;

export const command = defineCommand({
  help,
  options: { ...FILTER_OPTIONS, json: { type: 'boolean' } },
  async run(values, positionals) {
    // An id may have a `=` of its own.
    const { filter, files: rest } = parseFilter(values, positionals.slice(1));
    const [id, files] = idAndFiles([...positionals.slice(0, 1), ...rest], 'lantern har ID [FILE…]');
    const story = await collect(id, files);
    if (!story.entries.some(({ exchange }) => exchange)) {
      const hint = story.entries.length > 0 ? '; lantern trace shows the lines that have it' : '';
      throw new CommandError(`No logged request or call has the id ${id}${hint}.`, 1);
    }
    const entries: Entry[] = [];
    const selection = createSelection(filter, (entry) => entries.push(entry));
    for (const entry of story.entries) selection.push(entry);
    selection.end();

    const json = JSON.stringify(harOf({ ...story, entries }), null, values.json ? 0 : 2);
    for (const line of json.split('\n')) print(safeJson(line));
    if (!entries.some(({ exchange }) => exchange)) warn('The filters select none of its requests.');
    if (story.shortfall) warn(story.shortfall);
    return 0;
  },
});
