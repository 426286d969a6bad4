import { CommandError, defineCommand } from '../../command.js';
import { FILTER_HELP, FILTER_OPTIONS, parseFilter } from '../../filter/filter.js';
import { badValue } from '../../filter/values.js';
import { canReadTwice, readEntries } from '../../input/read.js';
import { findSources } from '../../input/source.js';
import { flush, print, warn } from '../../terminal/output.js';
import type { Status } from './answers.js';
import { createApi } from './api.js';
import { serve } from './server.js';
import { Store } from './store.js';

const help = `
Usage: lantern ui [OPTION…] [FIELD=VALUE…] [FILE…]

Shows a log in the browser, and prints the address. It follows the files as they grow.
With no FILE, or with -, it reads standard input. Ctrl-C ends it.

${FILTER_HELP}

The page starts with these filters, and you can change them there.

Options:
  --port N           the port on 127.0.0.1; the default is any free one
  --json             print the address as { "url" }

Examples:
  lantern ui app.log
  docker compose logs -f | lantern ui
`;

export const command = defineCommand({
  help,
  options: { ...FILTER_OPTIONS, port: { type: 'string' }, json: { type: 'boolean' } },
  async run(values, positionals) {
    const { port = '0' } = values;
    if (!/^\d{1,5}$/.test(port) || Number(port) > 65_535)
      throw badValue('port', 'a number from 0 to 65535', port);
    const { files } = parseFilter(values, positionals);
    const sources = (await findSources(files)).map(({ name }) => name);
    const follow = await canReadTwice(files);
    const store = new Store();
    const status: Omit<Status, 'lines'> = {
      state: follow ? 'reading' : 'live',
      sources,
      readBytes: 0,
    };
    const url = await serve(
      createApi(store, () => ({ ...status, lines: store.lines.length })),
      Number(port),
    );

    for (const name of Object.keys(FILTER_OPTIONS) as (keyof typeof FILTER_OPTIONS)[])
      for (const value of [values[name] ?? []].flat()) url.searchParams.append(name, value);
    for (const pair of positionals)
      if (!files.includes(pair)) url.searchParams.append('where', pair);
    print(values.json ? JSON.stringify({ url }) : url.href);
    await flush();

    const ended = new Promise<number>((resolve) => {
      process.once('SIGINT', () => resolve(130)).once('SIGTERM', () => resolve(143));
    });
    const options = {
      follow,
      onProgress: (readBytes: number, totalBytes?: number) =>
        void Object.assign(status, { readBytes, totalBytes }),
      onCaughtUp: () => void (status.state = 'live'),
    };
    // The page stays, with what has been read, and says why there is no more.
    readEntries(files, options, (entry) => store.add(entry)).then(
      () => (status.state = 'done'),
      (error: Error) => {
        Object.assign(status, { state: 'failed', fault: error.message });
        if (error instanceof CommandError) warn(error.message);
        else console.error(error);
      },
    );
    return ended;
  },
});
