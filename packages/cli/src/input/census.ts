import type { Entry, Exchange } from '../entry.js';
import { plural, shorten } from '../terminal/format.js';

const SHOWN_FIELDS = 8;

/** Counts what was read, to explain a result of no requests. */
export interface Census {
  add(entry: Entry): void;
  hasRequests(): boolean;
  /** A clause on why no request of a direction, or no line at all, came through the filters. */
  whyNone(direction?: Exchange['direction']): string;
}

export function createCensus(): Census {
  const counts = { lines: 0, inbound: 0, outbound: 0 };
  let first: Entry | undefined;
  return {
    add(entry) {
      first ??= entry;
      counts.lines++;
      if (entry.exchange) counts[entry.exchange.direction]++;
    },
    hasRequests: () => counts.inbound + counts.outbound > 0,
    whyNone(direction) {
      const { lines, inbound, outbound } = counts;
      if (!first) return 'the input is empty';
      if (inbound + outbound === 0) {
        return `no line has responseTime with req or res, as httpLogger and pino-http write (${plural(lines, 'line')} read; ${describe(first)})`;
      }
      if (direction === 'inbound' && inbound === 0) {
        return `the log has only ${plural(outbound, 'outbound call')}; see --outbound`;
      }
      if (direction === 'outbound' && outbound === 0) {
        return `the log has only ${plural(inbound, 'inbound request')}; createFetch and logOutbound log the calls`;
      }
      const read = direction ? plural(counts[direction], 'request') : plural(lines, 'line');
      return `the filters select none of the ${read} read`;
    },
  };
}

function describe({ source, lineNumber, fields }: Entry): string {
  const keys = Object.keys(fields);
  const names = keys.slice(0, SHOWN_FIELDS).map((key) => shorten(key, 40));
  if (keys.length > names.length) names.push('…');
  return `${source}:${lineNumber} has ${names.join(', ') || 'no field'}`;
}
