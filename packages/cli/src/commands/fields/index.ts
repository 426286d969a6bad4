import { createFieldSurvey } from '../../analysis/fields.js';
import { createSelection } from '../../analysis/selection.js';
import { CommandError, defineCommand } from '../../command.js';
import { FILTER_HELP, FILTER_OPTIONS, parseFilter } from '../../filter/filter.js';
import { createCensus } from '../../input/census.js';
import { readEntries } from '../../input/read.js';
import { print, warn } from '../../terminal/output.js';
import { safeJson } from '../../terminal/safe-text.js';
import { tableLines } from './table.js';

const help = `
Usage: lantern fields [OPTION…] [FIELD=VALUE…] [FILE…]

Lists each route's headers, query keys and body fields, with how often they are
there and how often masked. It flags what looks like a secret, an e-mail address,
a phone number or other personal data, and never prints a value.

${FILTER_HELP}

Options:
  --flagged          list only the fields that have a flag
  --config           print a lantern.json that would mask what has a flag;
                     its keys mask every field that has their words
  --json             print the routes and that configuration as one JSON object
`;

export const command = defineCommand({
  help,
  options: {
    ...FILTER_OPTIONS,
    flagged: { type: 'boolean' },
    config: { type: 'boolean' },
    json: { type: 'boolean' },
  },
  async run(values, positionals) {
    if (values.config && values.json) throw new CommandError('Choose one of --config and --json.');
    const { filter, files } = parseFilter(values, positionals);
    const survey = createFieldSurvey();
    const selection = createSelection(filter, survey.add);
    const census = createCensus();
    await readEntries(files, {}, (entry) => (census.add(entry), selection.push(entry))).finally(
      selection.end,
    );

    const report = survey.report();
    const flagged = report.routes
      .map((route) => ({ ...route, fields: route.fields.filter(({ flags }) => flags.length > 0) }))
      .filter(({ fields }) => fields.length > 0);
    const routes = values.flagged ? flagged : report.routes;
    if (values.json) print(safeJson(JSON.stringify({ ...report, routes })));
    else if (values.config) print(JSON.stringify(report.config, null, 2));
    else if (report.routes.length > 0) tableLines(routes).forEach((line) => print(line));

    if (report.routes.length === 0) warn(`There are no requests to survey: ${census.whyNone()}.`);
    const hasSecret = flagged.some(({ fields }) =>
      fields.some(({ flags }) => flags.includes('secret')),
    );
    if (values.config && hasSecret) {
      warn('A secret that the built-in rules know needs no setting: createLogger masks it.');
    }
    if (report.isCapped) {
      warn(
        'A limit of routes, fields or settings is reached; see (other). A filter narrows the log.',
      );
    }
    return 0;
  },
});
