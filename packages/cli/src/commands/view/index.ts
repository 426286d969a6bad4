import { defineCommand } from '../../command.js';
import { FILTER_HELP, FILTER_OPTIONS, parseFilter } from '../../filter/filter.js';
import { createGrouper, type Group } from '../../filter/group.js';
import { createCensus } from '../../input/census.js';
import { canReadTwice, readEntries } from '../../input/read.js';
import { print, warn } from '../../terminal/output.js';
import { safeJson } from '../../terminal/safe-text.js';
import { createRenderer } from '../../view/render.js';

const help = `
Usage: lantern [OPTION…] [FIELD=VALUE…] [FILE…]
       lantern COMMAND …

Shows a pino log as one row for each request, with its lines under it.
With no FILE, or with -, it reads standard input. Several are merged by time.

Commands, each with its own --help:
  ui                 read the log in a browser
  trace ID           all that a request, correlation or trace id set off
  curl REQUEST_ID    print a command that repeats a request
  stats              count, error rate and latency for each route
  errors             failures in groups, with count, trend and a request id
  fields             the headers, query keys and body fields that a log exposes
  har ID             write the requests of an id as a HAR file
  scan               find secrets in a log
  redact             clean a log for sharing

${FILTER_HELP}

Options:
  -b, --bodies       show bodies, pretty-printed
  --headers          show headers
  --full             shorten no stack, body or value
  -f, --follow       wait for more lines, also across rotation
  --json             pass the selected lines on as JSON
  --color, --no-color  the default is colour on a terminal, unless NO_COLOR
  -h, --help         show this help
  -v, --version      show the version

Examples:
  lantern --status 5xx --since 1h --bodies app.log
  docker compose logs -f | lantern --level warn
`;

export const command = defineCommand({
  help,
  options: {
    ...FILTER_OPTIONS,
    bodies: { type: 'boolean', short: 'b' },
    headers: { type: 'boolean' },
    full: { type: 'boolean' },
    follow: { type: 'boolean', short: 'f' },
    json: { type: 'boolean' },
  },
  async run(values, positionals) {
    const { bodies = false, headers = false, full = false, follow = false, json } = values;
    const { filter, files } = parseFilter(values, positionals);
    const render = json ? printJson : createRenderer({ bodies, headers, full }, print, files);
    const census = createCensus();
    let hasShown = false;
    const show = (group: Group): void => {
      hasShown = true;
      render(group);
    };
    const grouper = createGrouper(filter, show);
    const isLive = follow || !(await canReadTwice(files));
    if (isLive) grouper.limitWait();
    // With nothing to select, JSON keeps the order of the input.
    if (json && filter.tests.length === 0) grouper.push = (head) => show({ head, lines: [] });

    // Ctrl-C is how a live view ends, so the held lines and the counts must still come out.
    const stop = new AbortController();
    if (isLive)
      for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stop.abort(name));
    await readEntries(files, { follow, signal: stop.signal }, (entry) => {
      census.add(entry);
      grouper.push(entry);
    }).finally(grouper.end);
    if (stop.signal.aborted) return stop.signal.reason === 'SIGINT' ? 130 : 143;
    // Passing JSON on is like grep, where a filter that selects nothing needs no word.
    if (json && (hasShown || census.hasRequests())) return 0;
    if (!hasShown) warn(`There is nothing to show: ${census.whyNone()}.`);
    else if (!census.hasRequests()) warn(`There are no requests: ${census.whyNone()}.`);
    return 0;
  },
});

function printJson({ head, lines }: Group): void {
  for (const { text } of head ? [...lines, head] : lines) {
    // Only a terminal would obey what JSON may leave unescaped, such as C1 controls.
    print(process.stdout.isTTY ? safeJson(text) : text);
  }
}
