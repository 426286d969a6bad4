import { routeNameOf } from '../commands/stats/routes.js';
import type { Entry, Exchange } from '../entry.js';
import { findingsInText, looksRandom, policy, type Finding } from './exposure.js';
import { forEachSighting, type Sighting } from './sightings.js';

/** For routes, and again for paths with no route, which clients choose. */
const MAX_ROUTES = 500;
const MAX_FIELDS_OF_ROUTE = 500;
const MAX_FIELDS = 50_000;
/** Past a limit, a field with a flag still finds room. */
const RESERVE = 1.2;
const MAX_CONFIG_NAMES = 200;
const PLACES = ['path', 'query', 'req.headers', 'req.body', 'res.headers', 'res.body'];
const OTHER = '(other)';

export interface FieldUse {
  /** `path`, `query`, `req.headers`, `req.body`, `res.headers` or `res.body`. */
  place: string;
  /** Such as `items[].sku`. `*` stands for keys that are data, and `(text)` for a whole text. */
  name: string;
  /** How many exchanges have it. */
  count: number;
  /** In how many of them each of its values is masked. */
  masked: number;
  /** `secret`, `email`, `phone` or `personal`, for the values that are not masked. */
  flags: string[];
}

interface RouteFields {
  service: string | null;
  method: string | null;
  route: string;
  count: number;
  fields: FieldUse[];
}

export interface FieldReport {
  /** The busiest first. */
  routes: RouteFields[];
  /** A lantern.json that masks what has a flag. */
  config: object;
  /** Whether a limit put routes or fields under `(other)`, or left names out of `config`. */
  isCapped: boolean;
}

type Survey = Omit<RouteFields, 'fields'> & { fields: Map<string, FieldUse> };

/** Reads exchange lines, inbound and outbound. The report holds no logged value. */
export function createFieldSurvey(): { add(entry: Entry): void; report(): FieldReport } {
  const routes = new Map<string, Survey>();
  const paths = new Map<string, Survey>();
  const other: Survey = { service: null, method: null, route: OTHER, count: 0, fields: new Map() };
  const rules = {
    keys: new Set<string>(),
    headers: new Set<string>(),
    patterns: new Set<string>(),
  };
  let fieldCount = 0;
  let isCapped = false;

  function surveyOf(entry: Entry, exchange: Exchange): Survey {
    const isGuessed = exchange.route === undefined;
    const url = isGuessed ? withoutValues(exchange.url) : '';
    const { service, method, route } = routeNameOf(entry, { ...exchange, url });
    const key = JSON.stringify([service, method, route]);
    const known = routes.get(key) ?? paths.get(key);
    if (known) return known;
    const pool = isGuessed ? paths : routes;
    if (pool.size >= MAX_ROUTES) {
      isCapped = true;
      return other;
    }
    const survey = { service, method, route, count: 0, fields: new Map<string, FieldUse>() };
    pool.set(key, survey);
    return survey;
  }

  function useOf({ fields }: Survey, { place, name, findings }: Sighting): FieldUse {
    const room = findings.length > 0 ? RESERVE : 1;
    const isFull = fields.size >= MAX_FIELDS_OF_ROUTE * room || fieldCount >= MAX_FIELDS * room;
    if (isFull && !fields.has(`${place} ${name}`)) [name, isCapped] = [OTHER, true];
    let use = fields.get(`${place} ${name}`);
    if (!use) {
      fields.set(`${place} ${name}`, (use = { place, name, count: 0, masked: 0, flags: [] }));
      fieldCount++;
    }
    return use;
  }

  function note(use: FieldUse, { flag, key, pattern }: Finding): void {
    if (!use.flags.includes(flag)) use.flags = [...use.flags, flag].sort();
    if (pattern) rules.patterns.add(pattern);
    if (key === undefined) return;
    const names = use.place.endsWith('headers') ? rules.headers : rules.keys;
    if (names.size < MAX_CONFIG_NAMES) names.add(key);
    else isCapped ||= !names.has(key);
  }

  return {
    add(entry) {
      if (!entry.exchange) return;
      const survey = surveyOf(entry, entry.exchange);
      survey.count++;
      const seen = new Map<FieldUse, boolean>();
      forEachSighting(entry, entry.exchange, (sighting) => {
        const use = useOf(survey, sighting);
        seen.set(use, sighting.isMasked && seen.get(use) !== false);
        for (const finding of sighting.findings) note(use, finding);
      });
      for (const [use, isMasked] of seen) {
        use.count++;
        if (isMasked) use.masked++;
      }
    },
    report() {
      const surveys = [...routes.values(), ...paths.values()].sort((a, b) => b.count - a.count);
      if (other.count > 0) surveys.push(other);
      const lists = Object.entries(rules).filter(([, names]) => names.size > 0);
      return {
        routes: surveys.map((survey) => ({
          ...survey,
          fields: [...survey.fields.values()].map((use) => ({ ...use })).sort(byPlaceAndName),
        })),
        config: {
          redaction: Object.fromEntries(lists.map(([list, names]) => [list, [...names].sort()])),
        },
        isCapped,
      };
    },
  };
}

function byPlaceAndName(a: FieldUse, b: FieldUse): number {
  return PLACES.indexOf(a.place) - PLACES.indexOf(b.place) || (a.name < b.name ? -1 : 1);
}

/** Where a path stands for its route, it must not bring a value into the report. */
function withoutValues(url: string): string {
  const [path = ''] = policy.clean(url, { isUrl: true }).split(/[?#;]/, 1);
  const isValue = (segment: string): boolean =>
    /[@=]|%40|\[REDACTED/.test(segment) ||
    looksRandom(segment) ||
    findingsInText(segment).length > 0;
  return path
    .replace(/^(\w+:\/\/)[^/]*@/, '$1')
    .split('/', 50)
    .map((segment) => (isValue(segment) ? ':id' : segment))
    .join('/');
}
