import { parseEntry } from '../entry.js';
import { NO_FILTER } from '../filter/filter.js';
import { createGrouper } from '../filter/group.js';
import { safeText } from '../terminal/safe-text.js';
import { createRenderer } from './render.js';

export interface PrettyDestinationOptions {
  /** Shows the bodies that are logged. Default `false`. */
  bodies?: boolean;
  /** Shows the headers that are logged. Default `false`. */
  headers?: boolean;
}

/**
 * A pino destination that writes the view of the `lantern` command to standard output. It is for
 * development, and for one logger in a process. A line waits up to a second for its exchange.
 *
 * @example
 * const logger = createLogger({}, prettyDestination({ bodies: true }));
 */
export function prettyDestination(options: PrettyDestinationOptions = {}): {
  write(line: string): void;
} {
  const { bodies = false, headers = false } = options;
  const rows: string[] = [];
  const render = createRenderer({ bodies, headers, full: false }, (row) => rows.push(row));
  const grouper = createGrouper(NO_FILTER, (group) => {
    render(group);
    // Unlike the stream's own write, this does not end the program when its output is closed.
    console.log(rows.splice(0).join('\n'));
  });
  grouper.limitWait();
  process.once('exit', grouper.end);
  return {
    write(text) {
      const entry = parseEntry({
        text,
        source: '',
        lineNumber: 0,
        container: undefined,
        time: undefined,
      });
      if (entry) grouper.push(entry);
      else console.log(safeText(text.trimEnd()));
    },
  };
}
