import { is } from '@koa-lantern/shared';
import { headerValues } from '../attributes/headers.js';
import { methodAttributes, serverAttributes, targetAttributes } from '../attributes/http.js';
import { acceptable } from './acceptable.js';

export type Fields = Record<string, unknown>;

export const isFields = (value: unknown): value is Fields => is.object.accepts(value);

/** Of each side. A record has room for 128 attributes, and a client may send more headers. */
const MAX_HEADERS = 40;

const MAX_REMEMBERED_NAMES = 200;
const LONGEST_REMEMBERED_NAME = 64;

/** How the fields of `req` or `res` are named as attributes. */
class Side {
  readonly renamed: Map<string, string>;
  /** V8 has to look a key up anew each time that it is put together. */
  readonly #headerKeys = new Map<string, string>();

  constructor(
    private readonly name: string,
    own: Record<string, string>,
  ) {
    const body = `http.${name}.body`;
    this.renamed = new Map(
      Object.entries({
        ...own,
        body: `${body}.content`,
        bodySize: `${body}.size`,
        bodyTruncated: `${body}.truncated`,
        bodyOutlined: `${body}.outlined`,
        bodyRebuilt: `${body}.rebuilt`,
        bodyOmitted: `${body}.omitted`,
      }),
    );
  }

  addHeaders(attributes: Fields, headers: unknown, limit = MAX_HEADERS): void {
    if (!isFields(headers)) return;
    for (const name of Object.keys(headers).slice(0, limit)) {
      attributes[this.#keyOf(name)] = headerValues(headers[name]);
    }
  }

  #keyOf(header: string): string {
    const known = this.#headerKeys.get(header);
    if (known !== undefined) return known;
    const key = `http.${this.name}.header.${header}`;
    if (this.#headerKeys.size >= MAX_REMEMBERED_NAMES) this.#headerKeys.clear();
    if (header.length <= LONGEST_REMEMBERED_NAME) this.#headerKeys.set(header, key);
    return key;
  }
}

export const REQUEST = new Side('request', {
  route: 'http.route',
  remoteAddress: 'network.peer.address',
});
export const RESPONSE = new Side('response', { statusCode: 'http.response.status_code' });

export interface ExchangeHeaders {
  request: unknown;
  response: unknown;
}

/**
 * Moves `req` and `res` of an exchange line to `attributes`, by the names of the HTTP conventions.
 * What a serializer of the user's has added stays where it is. It gives the headers, to be set
 * last: if a record is full, they matter least.
 */
export function takeExchange(fields: Fields, attributes: Fields): ExchangeHeaders | undefined {
  const { req, res } = fields;
  if (!isFields(req) || typeof req.method !== 'string' || typeof req.url !== 'string') {
    return undefined;
  }

  Object.assign(attributes, methodAttributes(req.method));
  if (fields.direction === 'outbound') {
    attributes['url.full'] = req.url;
    // A masked password is no valid part of a URL.
    const origin = req.url.replace(/^(\w+:\/\/)(?:[^/?#]*@)?([^/?#]*).*/s, '$1$2');
    if (URL.canParse(origin)) Object.assign(attributes, serverAttributes(new URL(origin)));
  } else {
    Object.assign(attributes, targetAttributes(req.url));
  }
  req.method = req.url = undefined;
  const agent = isFields(req.headers) ? req.headers['user-agent'] : undefined;
  if (agent !== undefined) attributes['user_agent.original'] = acceptable(agent);

  fields.req = takePart(req, REQUEST, attributes);
  if (isFields(res)) fields.res = takePart(res, RESPONSE, attributes);
  return { request: req.headers, response: isFields(res) ? res.headers : undefined };
}

/** Gives what has no conventional name, if there is any. */
function takePart(part: Fields, { renamed }: Side, attributes: Fields): Fields | undefined {
  let rest: Fields | undefined;
  for (const key of Object.keys(part)) {
    const value = part[key];
    if (value === undefined || key === '__proto__') continue;
    const name = renamed.get(key);
    if (name !== undefined) attributes[name] = acceptable(value);
    else if (key !== 'headers' || !isFields(value)) (rest ??= {})[key] = value;
  }
  return rest;
}
