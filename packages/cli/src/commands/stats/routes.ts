import { asText, type Entry, type Exchange } from '../../entry.js';
import { pathOf } from '../../filter/values.js';
import { shorten } from '../../terminal/format.js';
import { createTally, type Figures, type Tally } from './tally.js';

// Counted apart, so that the paths and operations that clients choose cannot crowd out the real routes.
const MAX_ROUTES = 1000;
const MAX_PATHS = 500;
const MAX_NAME_LENGTH = 200;
const ID_SEGMENT = /(?<=[^/]\/|^\/)(?:\d+|(?=[^/]*\d)(?:[\da-f-]{8,}|\w{20,}))(?=\/|$)/gi;

export interface RouteName {
  service: string | null;
  method: string | null;
  route: string;
  /** Only if the lines name one. */
  operation?: string;
}

export interface Report {
  total: Figures;
  /** The busiest first. */
  routes: (RouteName & Figures)[];
}

export function createRoutes(): { add(entry: Entry, exchange: Exchange): void; report(): Report } {
  const total = createTally();
  const other = createTally();
  const routes = new Map<string, Tally>();
  const paths = new Map<string, Tally>();

  function tallyOf(entry: Entry, exchange: Exchange): Tally {
    const { route, operation } = exchange;
    const key = JSON.stringify(routeNameOf(entry, exchange));
    const known = routes.get(key) ?? paths.get(key);
    if (known) return known;
    const [tallies, limit] =
      route === undefined || operation !== undefined ? [paths, MAX_PATHS] : [routes, MAX_ROUTES];
    if (tallies.size >= limit) return other;
    const tally = createTally();
    tallies.set(key, tally);
    return tally;
  }

  return {
    add(entry, exchange) {
      total.add(entry, exchange);
      tallyOf(entry, exchange).add(entry, exchange);
    },
    report() {
      const rows = [...routes, ...paths]
        .map(([key, tally]) => ({ ...(JSON.parse(key) as RouteName), ...tally.figures() }))
        .sort((a, b) => b.count - a.count);
      const rest = { service: null, method: null, route: '(other)', ...other.figures() };
      return { total: total.figures(), routes: rest.count > 0 ? [...rows, rest] : rows };
    },
  };
}

export function routeNameOf(entry: Entry, { method, route, operation, url }: Exchange): RouteName {
  return {
    service: serviceNameOf(entry),
    method: shorten(method, MAX_NAME_LENGTH) || null,
    route: shorten(route ?? guessRoute(url), MAX_NAME_LENGTH),
    operation: operation && shorten(operation, MAX_NAME_LENGTH),
  };
}

export function serviceNameOf(entry: Entry): string | null {
  const service = asText(entry.fields.service) ?? entry.container;
  return service === undefined ? null : shorten(service, MAX_NAME_LENGTH);
}

/** For a line with no route: plain pino-http, a 404, an outbound call. */
function guessRoute(url: string): string {
  return pathOf(url.slice(0, 10 * MAX_NAME_LENGTH)).replace(ID_SEGMENT, ':id') || '(unknown)';
}
