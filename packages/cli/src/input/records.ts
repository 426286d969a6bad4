// Finds the log lines in a text: after a prefix, or in the records that others wrap them in.
import { parseJson } from '@koa-lantern/shared';
import { asFields, asText, type Fields } from '../entry.js';
import { originOfPrefix, originOfRecord, type Origin } from './origin.js';
import { membersOf, onOneLine, withMembers } from './raw-json.js';

const MAX_DEPTH = 12;
/** How many `{` of a text are tried as the start of its JSON. */
const MAX_STARTS = 4;
/** Only a wrapper has these, so whatever object they hold is the line. */
const CARRIERS = ['jsonPayload', 'textPayload', '_source', 'MESSAGE'];
const LAST_COLORS = new RegExp(String.raw`(?:\x1b\[[\d;]{0,20}[mK]){1,4}$`);

export interface Found extends Origin {
  /** One line of JSON. Absent for a record that holds no log line, such as a wrapped banner. */
  text: string | undefined;
}

interface Place {
  origin: Origin;
  depth: number;
  /** Whether any object here is a log line. */
  isCarried: boolean;
  /** The value as it was written. */
  raw(): string;
}

/** Whether an app wrote this itself. Such a line is never searched, whatever it quotes. */
export function isOwnLine(fields: Fields): boolean {
  const { level, message } = fields;
  // Syslog's levels, which shippers add, are below pino's.
  if (typeof level === 'number' && level >= 10) return true;
  if (fields.msg !== undefined || fields.responseTime !== undefined) return true;
  if (typeof message !== 'string' || !hasLevel(fields)) return false;
  return (
    !message.trimEnd().endsWith('}') || ['time', 'pid', 'ecs.version'].some((key) => key in fields)
  );
}

/** What a text holds, in the order in which it was written. Any object on its own is a line. */
export function findLines(text: string, origin: Origin): Found[] {
  return inText(text, { origin, depth: 0, isCarried: true, raw: () => text });
}

export function holdsLine(text: string): boolean {
  const origin = { container: undefined, time: undefined };
  return inText(text, { origin, depth: 1, isCarried: false, raw: () => text }).some(isLine);
}

const isLine = ({ text }: Found): boolean => text !== undefined;

function hasLevel(fields: Fields): boolean {
  const status = 'ddsource' in fields ? fields.status : undefined;
  return (fields.level ?? fields.severity ?? fields['log.level'] ?? status) !== undefined;
}

/** Inside another record, an object needs two marks of a log line. */
function looksLikeLine(fields: Fields): boolean {
  if (fields.responseTime !== undefined && (fields.req ?? fields.res) !== undefined) return true;
  const hasTime = (fields.time ?? fields.timestamp ?? fields['@timestamp']) !== undefined;
  if (!hasLevel(fields)) return hasTime && fields.msg !== undefined;
  return hasTime || (fields.msg ?? fields.message) !== undefined;
}

function inText(whole: string, place: Place): Found[] {
  if (!whole.includes('{')) return [];
  let text = whole.trim();
  if (text.endsWith('m') || text.endsWith('K')) text = text.replace(LAST_COLORS, '').trimEnd();
  const isWhole = /^(?:\{.*\}|\[.*\]|".*")$/s.test(text.slice(0, 1) + text.slice(-1));
  const value = isWhole ? parseJson(text) : undefined;
  if (value !== undefined) return inValue(value, { ...place, raw: () => text });
  // The end of a line that was cut or damaged is no line of its own.
  if (!text.endsWith('}') || text.startsWith('{"')) return [];
  let start = -1;
  for (let tries = 0; tries < MAX_STARTS && (start = text.indexOf('{', start + 1)) >= 0; tries++) {
    const json = text.slice(start);
    const fields = asFields(parseJson(json));
    if (!fields) continue;
    const origin = originOfPrefix(text.slice(0, start), place.origin);
    return inRecord(fields, { ...place, origin, isCarried: isOwnLine(fields), raw: () => json });
  }
  return [];
}

function inValue(value: unknown, place: Place): Found[] {
  if (place.depth > MAX_DEPTH) return [];
  if (typeof value === 'string') return inText(value, { ...place, depth: place.depth + 1 });
  if (Array.isArray(value)) return inList(value, place);
  const fields = asFields(value);
  return fields ? inRecord(fields, place) : [];
}

/** Gives the place of each member. The text is cut up only if one of them is a line. */
function placesIn(place: Place, origin: Origin): (key: string, isCarried?: boolean) => Place {
  let members: Map<string, string> | undefined;
  return (key, isCarried = false) => ({
    origin,
    depth: place.depth + 1,
    isCarried,
    raw: () => (members ??= membersOf(place.raw())).get(key)!,
  });
}

function inList(items: unknown[], place: Place): Found[] {
  // Loki and Fluent Bit write a time and then its line. A query's row has a field for each column.
  const time =
    items.length <= 3 ? asText(items[0])?.match(/^\d{10,19}(?:\.\d+)?$/)?.[0] : undefined;
  const isOneRecord = time !== undefined || asFields(items[0])?.field !== undefined;
  const origin = { ...place.origin, time: time ?? place.origin.time };
  const placeOf = placesIn(place, origin);
  const found = items.flatMap((item, index) => {
    const inner = inValue(item, placeOf(String(index)));
    return inner.length > 0 || isOneRecord ? inner : [{ ...origin, text: undefined }];
  });
  return found.some(isLine) ? found : [];
}

function inRecord(record: Fields, place: Place): Found[] {
  const isAccepted = place.isCarried || looksLikeLine(record);
  const itself = (): Found[] => [{ ...place.origin, text: onOneLine(place.raw()) }];
  if (isOwnLine(record)) return isAccepted ? itself() : [];

  const placeOf = placesIn(place, originOfRecord(record, place.origin));
  const isDatadog = typeof record.message === 'string' && 'timestamp' in record;
  const carriers = CARRIERS.filter((key) => key in record);
  // A shipper may keep a line twice, as text and parsed, so only one member counts.
  for (const key of new Set([...carriers, ...Object.keys(record)])) {
    const value = record[key];
    const isPayload = key === 'jsonPayload' || (key === 'attributes' && isDatadog);
    const payload = isPayload ? asFields(value) : undefined;
    const isCarried = carriers.includes(key) || (payload !== undefined && isParsedLine(payload));
    const inner = placeOf(key, isCarried);
    const raw = payload ? () => withMembers(inner.raw(), lifted(record, payload)) : inner.raw;
    const found = inValue(value, { ...inner, raw });
    if (found.length > 0) return found;
  }
  if (carriers.length > 0) return [{ ...place.origin, text: undefined }];
  return isAccepted ? itself() : [];
}

function isParsedLine(fields: Fields): boolean {
  return isOwnLine(fields) || 'pid' in fields || 'requestId' in fields;
}

/** Cloud Logging and Datadog take these fields out of a line, and keep them beside it. */
function lifted(record: Fields, line: Fields): Fields {
  const fields: Fields = {};
  if (!hasLevel(line)) {
    if ('jsonPayload' in record) fields.severity = asText(record.severity);
    else fields['ddsource' in line ? 'status' : 'level'] = asText(record.status);
  }
  if ((line.time ?? line.timestamp ?? line['@timestamp']) === undefined) {
    fields.time = asText(record.timestamp);
  }
  if ((line.msg ?? line.message) === undefined) fields.msg = asText(record.message);
  if (line.service === undefined) fields.service = asText(record.service);
  return fields;
}
