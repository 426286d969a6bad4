import { stripVTControlCharacters } from 'node:util';
import { asFields, asText, toLevel, type Fields } from '../entry.js';
import type { Line } from './line.js';

/** What the wrappers of a line say about it. The innermost that says something counts. */
export type Origin = Pick<Line, 'container' | 'time'>;

const MAX_PREFIX_LENGTH = 1000;
const DAY_MS = 86_400_000;
const ISO_STAMP = /\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:[.,]\d{1,9})?(?: ?(?:Z|[+-]\d\d:?\d\d))?/;
const SYSLOG_STAMP = /\b([A-Z][a-z]{2} {1,2}\d\d?) (\d\d:\d\d:\d\d(?:\.\d{1,6})?)/;
const PM2 = /^(\d+)\|([^|\s]+) *\|/;
/** With the time taken out, in turn: Heroku, syslog, its RFC 5424 form, and a name in a column. */
const NAMES = [
  /^\w+\[([\w-]+\.\w+)\]:$/,
  /^(?:<\d+>\s*)?(\w[\w.-]*) [^\s:]+:$/,
  /^<\d+>1 +(\w[\w.-]*) /,
  /^(\w\S*) +\|$/,
];
const TIME_KEYS = ['__REALTIME_TIMESTAMP', 'timestamp', '@timestamp', 'time', 'date', 'ts'];
const LABEL_KEYS = ['kubernetes', 'resource', 'labels', 'stream'];
const NAME_KEYS = `pod_name pod CONTAINER_NAME container_name container logStreamName logStream
  instanceId instance_id instance revision_name _HOSTNAME hostname host`.split(/\s+/);

/** Reads the text that stands before a line's JSON. */
export function originOfPrefix(prefix: string, outer: Origin): Origin {
  const text = stripVTControlCharacters(prefix.slice(0, MAX_PREFIX_LENGTH));
  const iso = ISO_STAMP.exec(text)?.[0];
  const syslog = iso === undefined ? SYSLOG_STAMP.exec(text) : null;
  const time = iso?.replace(',', '.').replace(/ (?=[Z+-])/, '') ?? (syslog && withYear(syslog));
  const rest = text.replace(iso ?? syslog?.[0] ?? '', '').trim();
  const stamp = time ?? outer.time;
  return { time: stamp, container: outer.container ?? nameIn(rest, stamp !== undefined) };
}

function nameIn(text: string, isStamped: boolean): string | undefined {
  const pm2 = PM2.exec(text);
  if (pm2) return `${pm2[2]}-${pm2[1]}`;
  if (!isStamped) return NAMES.at(-1)!.exec(text)?.[1];
  const name =
    NAMES.map((pattern) => pattern.exec(text)?.[1]).find(Boolean) ?? /^\w\S*\w$/.exec(text)?.[0];
  return name === undefined || toLevel(name) !== undefined || /^std(?:out|err)$/.test(name)
    ? undefined
    : name;
}

/** Syslog writes local time and no year, so it is the last such day. */
function withYear([, day, clock]: RegExpExecArray): string | undefined {
  const year = new Date().getFullYear();
  const times = [year, year - 1].map((each) => Date.parse(`${day} ${each} ${clock}`));
  return asText(times.find((time) => time <= Date.now() + DAY_MS));
}

/** Reads the fields of a record that holds a line. */
export function originOfRecord(record: Fields, outer: Origin): Origin {
  let time: string | undefined;
  for (const key of TIME_KEYS) time ??= asText(record[key]);
  let container: string | undefined;
  for (const key of LABEL_KEYS) {
    const labels = asFields(record[key]);
    if (labels) container ??= nameOf(asFields(labels.labels) ?? {}) ?? nameOf(labels);
  }
  return { time: time ?? outer.time, container: container ?? nameOf(record) ?? outer.container };
}

function nameOf(fields: Fields): string | undefined {
  for (const key of NAME_KEYS) {
    const name = asText(fields[key]) ?? asText(asFields(fields[key])?.name);
    if (name !== undefined) return name;
  }
  return undefined;
}
