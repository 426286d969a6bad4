import { is } from '@koa-lantern/context/internal';
import { headerValues } from '../attributes/headers.js';
import { methodAttributes, serverAttributes, targetAttributes } from '../attributes/http.js';

export type Fields = Record<string, unknown>;

export const isFields = (value: unknown): value is Fields => is.object.accepts(value);

/** Of each side. A record has room for 128 attributes, and a client may send more headers. */
const MAX_HEADERS = 40;

const BODY_NAMES = Object.entries({
  body: 'content',
  bodySize: 'size',
  bodyTruncated: 'truncated',
  bodyRebuilt: 'rebuilt',
  bodyOmitted: 'omitted',
});

/**
 * Takes `req` and `res` of an exchange line apart, into the names of the HTTP conventions. What a
 * serializer of the user's has added stays where it is. The headers come apart, to be set last:
 * if a record is full, they matter least.
 */
export function takeExchange(fields: Fields): { exchange: Fields; headers: Fields } {
  const exchange: Fields = {};
  const headers: Fields = {};
  const { req, res } = fields;
  if (!isFields(req) || typeof req.method !== 'string' || typeof req.url !== 'string') {
    return { exchange, headers };
  }

  Object.assign(exchange, methodAttributes(req.method));
  delete req.method;
  if (fields.direction === 'outbound') {
    exchange['url.full'] = req.url;
    // A masked password is no valid part of a URL.
    const origin = req.url.replace(/^(\w+:\/\/)(?:[^/?#]*@)?([^/?#]*).*/s, '$1$2');
    if (URL.canParse(origin)) Object.assign(exchange, serverAttributes(new URL(origin)));
  } else {
    Object.assign(exchange, targetAttributes(req.url));
  }
  delete req.url;
  move(req, 'route', exchange, 'http.route');
  move(req, 'remoteAddress', exchange, 'network.peer.address');
  if (isFields(res)) move(res, 'statusCode', exchange, 'http.response.status_code');

  for (const [key, side] of [
    ['req', 'request'],
    ['res', 'response'],
  ] as const) {
    const part = fields[key];
    if (!isFields(part)) continue;
    for (const [from, to] of BODY_NAMES) move(part, from, exchange, `http.${side}.body.${to}`);
    if (isFields(part.headers)) {
      const agent = side === 'request' ? part.headers['user-agent'] : undefined;
      if (agent !== undefined) exchange['user_agent.original'] = agent;
      for (const [name, value] of Object.entries(part.headers).slice(0, MAX_HEADERS)) {
        headers[`http.${side}.header.${name}`] = headerValues(value);
      }
      delete part.headers;
    }
    if (Object.keys(part).length === 0) delete fields[key];
  }
  return { exchange, headers };
}

function move(source: Fields, from: string, target: Fields, to: string): void {
  if (source[from] !== undefined) target[to] = source[from];
  delete source[from];
}
