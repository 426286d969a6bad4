import { STATUS_CODES } from 'node:http';
import { serviceNameOf } from '../commands/stats/routes.js';
import type { Story } from '../commands/trace/collect.js';
import { headerOf } from '../commands/trace/ids.js';
import { asFields, asText, type Entry, type Exchange, type Fields } from '../entry.js';
import { exactFields, textOf } from '../json-text.js';
import { version } from '../version.js';

const HOST = /^(?:\w[\w.-]{0,252}|\[[\da-f:.]{2,45}\])(?::\d{1,5})?$/i;
const NOT_IN_URI = /[^\w.~!$&'()*+,;=:@/?%-]+|%(?![\da-f]{2})/gi;
const BODY_NOTES = {
  bodyTruncated: 'The log has only the start of the body.',
  bodyOutlined: 'The log has only an outline of the body.',
  bodyRebuilt: 'The body was logged as parsed, not as sent.',
};

interface Pair {
  name: string;
  value: string;
}

/** The requests and calls of a story as HAR 1.2, in the order in which they began. */
export function harOf(story: Story): object {
  const entries = story.entries
    .flatMap((entry) => (entry.exchange ? [{ entry, exchange: entry.exchange }] : []))
    .map((each) => ({
      ...each,
      start: Math.max((each.entry.time ?? 0) - each.exchange.responseTime, 0),
    }))
    .sort((a, b) => a.start - b.start || b.exchange.responseTime - a.exchange.responseTime)
    .map(({ entry, exchange, start }) => entryOf(entry, exchange, start));
  const creator = { name: 'koa-lantern', version: version() };
  return { log: { version: '1.2', creator, entries, comment: story.shortfall } };
}

function entryOf(entry: Entry, exchange: Exchange, start: number): object {
  const { req, res, err } = exactFields(entry);
  const { responseTime, aborted, direction } = exchange;
  return {
    startedDateTime: new Date(start).toISOString(),
    time: responseTime,
    request: requestOf(entry, exchange, asFields(req) ?? {}),
    response: responseOf(entry, exchange, asFields(res) ?? {}),
    cache: {},
    // The log has one duration, and not its phases.
    timings: { send: 0, wait: responseTime, receive: 0 },
    _direction: direction,
    _service: serviceNameOf(entry) ?? undefined,
    _requestId: entry.requestId,
    _error: asText(asFields(err)?.message) ?? (aborted ? 'aborted' : undefined),
  };
}

function requestOf(entry: Entry, { method, url }: Exchange, req: Fields): object {
  const query = new URLSearchParams(/\?([^#]*)/.exec(url)?.[1]);
  const headers = headersOf(req);
  const body = bodyOf(entry, 'req', req);
  return {
    method,
    url: absoluteUrl(entry, url),
    httpVersion: '',
    cookies: valuesOf(headers, 'cookie').flatMap((list) => list.split(';').flatMap(cookieOf)),
    headers,
    queryString: [...query].map(([name, value]) => ({ name, value })),
    postData:
      body.text === undefined && body.comment === undefined
        ? undefined
        : { ...body, text: body.text ?? '' },
    headersSize: -1,
    bodySize: sizeOf(entry, 'req', req),
  };
}

function responseOf(entry: Entry, exchange: Exchange, res: Fields): object {
  const status = Math.trunc(exchange.status ?? 0);
  const headers = headersOf(res);
  const body = bodyOf(entry, 'res', res);
  const bodySize = sizeOf(entry, 'res', res);
  const isEncoded = headerOf(entry, 'res', 'content-encoding') !== undefined;
  const size = bodySize >= 0 && !isEncoded ? bodySize : Buffer.byteLength(body.text ?? '');
  return {
    status,
    statusText: STATUS_CODES[status] ?? '',
    httpVersion: '',
    cookies: valuesOf(headers, 'set-cookie').flatMap((each) => cookieOf(each.split(';', 1)[0]!)),
    headers,
    content: { size, ...body },
    redirectURL: headerOf(entry, 'res', 'location') ?? '',
    headersSize: -1,
    bodySize,
  };
}

function bodyOf(
  entry: Entry,
  side: 'req' | 'res',
  message: Fields,
): { mimeType: string; text?: string; comment?: string } {
  const { body, bodyOmitted } = message;
  const notes = Object.entries(BODY_NOTES).flatMap(([mark, note]) =>
    message[mark] === true ? [note] : [],
  );
  if (body === undefined && (bodyOmitted !== undefined || sizeOf(entry, side, message) > 0)) {
    const reason = asText(bodyOmitted);
    notes.push(`The body was not logged${reason ? ` (${reason})` : ''}.`);
  }
  const isParsed = message.bodyRebuilt === true || typeof body === 'object';
  const declared = headerOf(entry, side, 'content-type') ?? '';
  return {
    mimeType: isParsed && !/json/i.test(declared) ? 'application/json' : declared,
    text: body === undefined ? undefined : textOf(body),
    comment: notes.join(' ') || undefined,
  };
}

function sizeOf(entry: Entry, side: 'req' | 'res', { bodySize }: Fields): number {
  const size = asText(bodySize) ?? headerOf(entry, side, 'content-length') ?? '';
  return /^\d{1,15}$/.test(size) ? Number(size) : -1;
}

function headersOf({ headers }: Fields): Pair[] {
  return Object.entries(asFields(headers) ?? {}).flatMap(([name, values]) =>
    [values].flat().map((value) => ({ name, value: textOf(value) })),
  );
}

function valuesOf(headers: Pair[], wanted: string): string[] {
  return headers.filter(({ name }) => name.toLowerCase() === wanted).map(({ value }) => value);
}

function cookieOf(text: string): Pair[] {
  const equals = text.indexOf('=');
  return equals < 0 ? [] : [{ name: text.slice(0, equals).trim(), value: text.slice(equals + 1) }];
}

/** HAR wants a whole, well-formed URL with no fragment. The path is escaped, and not resolved. */
function absoluteUrl(entry: Entry, url: string): string {
  const [, scheme, authority, rest = ''] = /^(?:(https?):\/\/([^/?#]*))?([^#]*)/i.exec(url)!;
  const host =
    authority?.slice(authority.lastIndexOf('@') + 1) ??
    headerOf(entry, 'req', 'host') ??
    headerOf(entry, 'req', ':authority') ??
    '';
  const isSecure = headerOf(entry, 'req', 'x-forwarded-proto') === 'https' || host.endsWith(':443');
  const isHost = HOST.test(host) && URL.canParse(`http://${host}`);
  const target = rest.replace(NOT_IN_URI, (text) =>
    Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
  const origin = `${scheme ?? (isSecure ? 'https' : 'http')}://${isHost ? host : 'unknown.invalid'}`;
  return `${origin}${target.startsWith('/') ? '' : '/'}${target}`;
}
