import { asText, type Entry, type Exchange } from '../entry.js';
import { exactFields, toJson } from '../json-text.js';
import { paint, statusStyle, type Style } from '../terminal/color.js';
import { formatDuration, levelName } from '../terminal/format.js';
import { shown, type Detail } from './details.js';

const SHORT_VALUE = 120;
const SHORT_PAIRS = 20;
// What the row shows in another way, and what is the same on each line of a request.
const KNOWN = new Set(
  `level severity time timestamp @timestamp pid hostname v msg message err service requestId reqId
  correlationId clientIp userId tenantId culture trace_id span_id trace_flags`.split(/\s+/),
);
const KNOWN_OF_EXCHANGE = new Set(
  'req res responseTime direction aborted slow lineDelayMs'.split(' '),
);
const KNOWN_OF_JOB = new Set('jobId jobHandler attempt outcome durationMs'.split(' '));

/** What a line says, in one row. */
export function headlineOf(entry: Entry, detail: Detail): string {
  const job = jobOf(entry, detail);
  if (entry.exchange) return headlineOfExchange(entry, entry.exchange, detail) + (job && ` ${job}`);
  const { level, message, fields } = entry;
  const style: Style = level >= 50 ? 'red' : level >= 40 ? 'yellow' : level >= 30 ? 'blue' : 'dim';
  const took =
    fields.jobHandler !== undefined && typeof fields.durationMs === 'number'
      ? ` after ${formatDuration(fields.durationMs)}`
      : '';
  return `${paint(style, levelName(level).padEnd(5))} ${job && `${job} `}${shown(message, detail)}${took}`;
}

function headlineOfExchange({ fields }: Entry, exchange: Exchange, detail: Detail): string {
  const { direction, method, url, operation, status, responseTime, aborted } = exchange;
  const code = paint(aborted ? 'red' : statusStyle(status), String(status ?? '---'));
  const took = formatDuration(responseTime).padStart(5);
  const target = `${paint('bold', shown(method, detail, 20))} ${shown(url, detail, 200)}`;
  const name =
    operation === undefined ? '' : ` ${paint('cyan', shown(operation, detail, SHORT_VALUE))}`;
  const arrow = direction === 'outbound' ? paint('magenta', '→ ') : '';
  const end = aborted ? paint('red', ' aborted') : '';
  return `${code} ${fields.slow === true ? paint('yellow', took) : took} ${arrow}${target}${name}${end}`;
}

function jobOf({ fields }: Entry, detail: Detail): string {
  const handler = asText(fields.jobHandler ?? fields.task);
  if (handler === undefined) return '';
  const attempt = fields.jobHandler === undefined ? undefined : asText(fields.attempt);
  return paint(
    'magenta',
    shown(`[${handler}${attempt ? ` #${attempt}` : ''}]`, detail, SHORT_VALUE),
  );
}

/** The line's own fields, as `key=value`. */
export function pairsOf(entry: Entry, detail: Detail): string[] {
  const { fields, exchange } = entry;
  const keys = Object.keys(fields).filter(
    (key) =>
      !KNOWN.has(key) &&
      !(exchange && KNOWN_OF_EXCHANGE.has(key)) &&
      !(fields.jobHandler !== undefined && KNOWN_OF_JOB.has(key)) &&
      !(key === 'task' && fields.jobHandler === undefined && asText(fields.task)) &&
      // pino-http repeats the request on each of its lines.
      !(key === 'req' && entry.requestId !== undefined),
  );
  if (keys.length === 0) return keys;
  const exact = exactFields(entry);
  const pairs = (detail.full ? keys : keys.slice(0, SHORT_PAIRS)).map((key) => {
    const value = exact[key];
    const text = typeof value === 'string' && /^[^\s"]+$/.test(value) ? value : toJson(value);
    return paint('dim', `${shown(key, detail, SHORT_VALUE)}=`) + shown(text, detail, SHORT_VALUE);
  });
  return pairs.length < keys.length ? [...pairs, '…'] : pairs;
}

/** Where a line is from and whom it is about, apart from an `instance` that the row names. */
export function labelsOf(entry: Entry, detail: Detail, instance?: string): string[] {
  const { service, userId, tenantId } = entry.fields;
  const exact =
    typeof userId === 'number' || typeof tenantId === 'number' ? exactFields(entry) : entry.fields;
  const [user, tenant] = [asText(exact.userId), asText(exact.tenantId)];
  return [asText(service) ?? entry.container, user && `user=${user}`, tenant && `tenant=${tenant}`]
    .filter((label): label is string => label !== undefined && label !== instance)
    .map((label) => shown(label, detail, SHORT_VALUE));
}
