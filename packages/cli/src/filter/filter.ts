import { existsSync } from 'node:fs';
import { CommandError, type Values } from '../command.js';
import { toLevel, type Entry, type Exchange } from '../entry.js';
import { hasField } from './field.js';
import { badValue, DURATION, matchesGlob, parseDuration, parseMoment, pathOf } from './values.js';

type Test = (entry: Entry) => boolean;

export interface Filter {
  /** A request is selected if each test holds for one of its lines. */
  tests: readonly Test[];
  /** Of a selected request, the lines below this are left out, apart from its exchange. */
  level: number;
}

export const NO_FILTER: Filter = { tests: [], level: 0 };

export const FILTER_OPTIONS = {
  status: { type: 'string', multiple: true },
  route: { type: 'string', multiple: true },
  operation: { type: 'string', multiple: true },
  level: { type: 'string' },
  user: { type: 'string', multiple: true },
  tenant: { type: 'string', multiple: true },
  slow: { type: 'string', optional: { fits: DURATION, otherwise: 'auto' } },
  since: { type: 'string' },
  until: { type: 'string' },
  where: { type: 'string', multiple: true },
} as const;

export const FILTER_HELP = `Filters select whole requests. All must hold; a repeated one means "or".
  --status CODES     404, 5xx or aborted; several with commas
  --route ROUTE      /orders/:id, /orders/7, '/orders/*' or 'POST /orders'
  --operation NAME   a GraphQL operation or JSON-RPC method: GetUser or 'tools/*'
  --level LEVEL      with a line from this level up; hides its lower lines
  --user ID          by userId
  --tenant ID        by tenantId
  --slow [DURATION]  from 250ms, 2s… on; alone, from 1s on or marked as slow
  --since TIME       15m, 14:30, 2026-03-14 or 2026-03-14T14:30Z
  --until TIME       the same, for the end
  FIELD=VALUE        any field, such as req.headers.host=shop.example
  --where FIELD=VALUE  the same, even if a file has that name`;

const FIELD_ARGUMENT = /^[\p{L}_@$][^=/\\]*=/u;
const SLOW_MS = 1000;

/** Sorts the arguments into filters and files. */
export function parseFilter(
  values: Values<typeof FILTER_OPTIONS>,
  positionals: readonly string[],
): { filter: Filter; files: string[] } {
  const pairs = positionals.filter((arg) => FIELD_ARGUMENT.test(arg) && !existsSync(arg));
  const tests = fieldTests([...pairs, ...(values.where ?? [])]);
  const { status, route, operation, slow, since, until } = values;
  if (status) tests.push(anyExchange(status.flatMap((list) => list.split(',')).map(hasStatus)));
  if (route) tests.push(anyExchange(route.map(hasRoute)));
  if (operation) tests.push(anyExchange(operation.map(hasOperation)));
  tests.push(...fieldTests(idPairs(values)));
  if (slow) tests.push(anyExchange([isSlow(slow)]));
  if (since || until) {
    const from = since ? parseMoment('since', since) : -Infinity;
    const to = until ? parseMoment('until', until) : Infinity;
    if (from >= to) throw new CommandError(`--since ${since} is not before --until ${until}.`);
    tests.push(({ time }) => time !== undefined && time >= from && time < to);
  }
  const level = values.level ? parseLevel(values.level) : 0;
  if (level > 0) tests.push((entry) => entry.level >= level);
  return { filter: { tests, level }, files: positionals.filter((arg) => !pairs.includes(arg)) };
}

/** `--user` and `--tenant`, as the `FIELD=VALUE` pairs that they stand for. */
export function idPairs({
  user = [],
  tenant = [],
}: {
  user?: readonly string[];
  tenant?: readonly string[];
}): string[] {
  return [...user.map((id) => `userId=${id}`), ...tenant.map((id) => `tenantId=${id}`)];
}

function fieldTests(pairs: readonly string[]): Test[] {
  const wanted = new Map<string, string[]>();
  for (const pair of pairs) {
    const equals = pair.indexOf('=');
    if (equals < 1) throw badValue('where', 'FIELD=VALUE', pair);
    const path = pair.slice(0, equals);
    wanted.set(path, [...(wanted.get(path) ?? []), pair.slice(equals + 1)]);
  }
  return [...wanted].map(([path, values]) => hasField(path, values));
}

type ExchangeTest = (exchange: Exchange, entry: Entry) => boolean;

/** A call that a request made does not speak for that request. */
function anyExchange(tests: readonly ExchangeTest[]): Test {
  return (entry) => {
    const { exchange, requestId } = entry;
    if (!exchange || (exchange.direction === 'outbound' && requestId !== undefined)) return false;
    return tests.some((test) => test(exchange, entry));
  };
}

function hasStatus(text: string): ExchangeTest {
  const code = text.trim().toLowerCase();
  if (code === 'aborted') return ({ aborted }) => aborted;
  if (!/^[1-9](?:\d\d|\dx|xx)$/.test(code)) {
    throw badValue('status', 'a code such as 404, a class such as 5xx, or aborted', text);
  }
  const digits = code.replaceAll('x', '');
  return ({ status }) => String(status).startsWith(digits);
}

function hasRoute(text: string): ExchangeTest {
  const [, wanted, glob] = /^(?:([A-Za-z-]+) +)?((?:[/*]|https?:).*)$/.exec(text) ?? [];
  if (glob === undefined) throw badValue('route', 'a route or path such as /orders/:id', text);
  return ({ method, route, url }) =>
    (wanted === undefined || wanted.toUpperCase() === method) &&
    (matchesGlob(glob, pathOf(url)) || (route !== undefined && matchesGlob(glob, route)));
}

/** A batch names several. */
function hasOperation(glob: string): ExchangeTest {
  return ({ operation }) =>
    operation !== undefined &&
    [operation, ...operation.split(',')].some((name) => matchesGlob(glob, name));
}

function isSlow(text: string): ExchangeTest {
  if (text === 'auto') {
    return ({ responseTime }, { fields }) => responseTime >= SLOW_MS || fields.slow === true;
  }
  const limit = parseDuration('slow', text);
  return ({ responseTime }) => responseTime >= limit;
}

function parseLevel(text: string): number {
  const level = toLevel(text);
  if (level !== undefined) return level;
  throw badValue('level', 'trace, debug, info, warn, error, fatal or a number', text);
}
