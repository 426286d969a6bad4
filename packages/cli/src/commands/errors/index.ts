import { createErrorGroups } from '../../analysis/errors.js';
import { createSelection } from '../../analysis/selection.js';
import { defineCommand } from '../../command.js';
import { FILTER_HELP, FILTER_OPTIONS, parseFilter } from '../../filter/filter.js';
import { parseMoment } from '../../filter/values.js';
import { createCensus } from '../../input/census.js';
import { readEntries } from '../../input/read.js';
import { plural } from '../../terminal/format.js';
import { print, warn } from '../../terminal/output.js';
import { safeJson } from '../../terminal/safe-text.js';
import { tableLines } from './table.js';

const help = `
Usage: lantern errors [OPTION…] [FIELD=VALUE…] [FILE…]

Groups the failures by route, error type and message, with numbers and ids set
aside. Each row has a count, a trend, and an id to give to lantern trace.
A failure is a 5xx, a thrown error, a refusal with a code, an invalid field, a
failed operation, call or job, or a line from the level error up.

${FILTER_HELP}

Options:
  --since TIME       here it drops no line: it marks the groups that are new
  --json             print the groups as one JSON object
`;

export const command = defineCommand({
  help,
  options: { ...FILTER_OPTIONS, json: { type: 'boolean' } },
  async run(values, positionals) {
    const since = values.since ? parseMoment('since', values.since) : undefined;
    const { filter, files } = parseFilter({ ...values, since: undefined }, positionals);
    const groups = createErrorGroups({ since });
    const selection = createSelection(filter, groups.add);
    const census = createCensus();
    await readEntries(files, {}, (entry) => (census.add(entry), selection.push(entry))).finally(
      selection.end,
    );

    const report = groups.report();
    if (values.json) print(safeJson(JSON.stringify(report)));
    else if (report.groups.length > 0) tableLines(report, since).forEach((line) => print(line));
    else if (!census.hasRequests())
      warn(`There are no failures, and no requests: ${census.whyNone()}.`);
    else warn(`There are no failures${filter.tests.length > 0 ? ' that the filters select' : ''}.`);
    if (report.ungrouped > 0) {
      const rest = plural(report.ungrouped, 'failure');
      warn(`The limit of groups is reached, so (other) holds ${rest}. A filter narrows the log.`);
    }
    return 0;
  },
});
