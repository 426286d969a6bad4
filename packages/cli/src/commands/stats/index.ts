import { defineCommand } from '../../command.js';
import type { Entry } from '../../entry.js';
import { FILTER_HELP, FILTER_OPTIONS, parseFilter } from '../../filter/filter.js';
import { createGrouper } from '../../filter/group.js';
import { createCensus } from '../../input/census.js';
import { readEntries } from '../../input/read.js';
import { print, warn } from '../../terminal/output.js';
import { safeJson } from '../../terminal/safe-text.js';
import { createRoutes } from './routes.js';
import { tableLines } from './table.js';

const help = `
Usage: lantern stats [OPTION…] [FIELD=VALUE…] [FILE…]

Shows each route's count, error rate, p50, p95 and p99, and a latency histogram.
An error is a 5xx, a failed operation, or a failure that left no whole reply.
Percentiles have three significant digits. A sampled line counts for the
requests that it stands for.

${FILTER_HELP}

Options:
  --outbound         count the calls that were made, not those that came in
  --json             print the figures as one JSON object
`;

export const command = defineCommand({
  help,
  options: { ...FILTER_OPTIONS, outbound: { type: 'boolean' }, json: { type: 'boolean' } },
  async run(values, positionals) {
    const { filter, files } = parseFilter(values, positionals);
    const direction = values.outbound ? 'outbound' : 'inbound';
    const routes = createRoutes();
    const count = (entry: Entry | undefined): void => {
      if (entry?.exchange?.direction === direction) routes.add(entry, entry.exchange);
    };
    const grouper = createGrouper(filter, ({ head, lines }) => [head, ...lines].forEach(count));
    if (filter.tests.length === 0) grouper.push = count;
    const census = createCensus();
    await readEntries(files, {}, (entry) => {
      census.add(entry);
      grouper.push(entry);
    }).finally(grouper.end);

    const report = routes.report();
    if (values.json) print(safeJson(JSON.stringify(report)));
    else if (report.total.count > 0) tableLines(report).forEach((line) => print(line));
    if (report.total.count === 0) {
      warn(`There are no ${direction} requests to count: ${census.whyNone(direction)}.`);
    }
    return 0;
  },
});
