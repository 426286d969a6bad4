import { createHash } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import { send } from '../support/http.js';
import { SECRET } from './app.js';

const json = (quantity) => JSON.stringify({ quantity, password: SECRET });
const field = (name, value) =>
  `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;
const MULTIPART = `${field('quantity', 2)}${field('password', SECRET)}--b--\r\n`;

const retried = (name, first, again = {}) => [
  { ...first, name, key: name },
  { ...first, name: `${name}-again`, key: name, ...again },
];

/** The requests of one series follow each other. All series run at once. */
export const SERIES = [
  ...['ok', 'thrown', 'refused', 'failed', 'uncommitted', 'stream', 'left', 'cut', 'missing'].map(
    (route) => [{ name: route, route }],
  ),
  [{ name: 'invalid', route: 'ok', body: json(0), flaw: 'invalid' }],
  [{ name: 'malformed', route: 'ok', body: json(2).slice(0, -1), flaw: 'malformed' }],
  [{ name: 'form', route: 'ok', body: MULTIPART, multipart: true }],
  ...['north', 'unknown', 'down'].map((shop) => [{ name: `shop-${shop}`, route: 'ok', shop }]),
  [{ name: 'plan', route: 'ok', plan: true }],
  [{ name: 'document', route: 'document' }],
  ...['ok', 'thrown', 'refused', 'failed', 'uncommitted', 'stream', 'left'].map((route) =>
    retried(`key-${route}`, { route }),
  ),
  retried('key-form', { route: 'ok', body: MULTIPART, multipart: true }),
  retried('key-reused', { route: 'ok' }, { body: json(3), differs: true }),
  retried('key-shops', { route: 'ok', shop: 'north' }, { shop: 'south' }),
];

/** Sends the request, and gives its visit once the server has finished with it. */
export async function pay(app, { sendsIds, gzip }, request) {
  const { name, route, key, shop, plan, multipart, body = json(2) } = request;
  const leaving = new AbortController();
  const traceId = createHash('md5').update(`${app.url} ${name}`).digest('hex');
  const visit = { name, traceId, events: [], emitted: [], leave: () => leaving.abort() };
  app.visits.set(name, visit);
  const headers = {
    'x-visit': name,
    'accept-encoding': gzip ? 'gzip' : 'identity',
    'content-type': multipart ? 'multipart/form-data; boundary=b' : 'application/json',
    authorization: `Bearer ${SECRET}`,
    traceparent: `00-${traceId}-00f067aa0ba902b7-01`,
    ...(sendsIds && { 'x-request-id': name }),
    ...(key && { 'x-idempotency-key': key }),
    ...(shop && { 'x-shop': shop }),
    ...(plan && { 'x-plan': 'yes' }),
  };
  const isDocument = route === 'document';
  const path = isDocument ? '/openapi.json' : `/${route}/1`;
  const options = { headers, body: isDocument ? undefined : body, signal: leaving.signal };
  try {
    const reply = await send(`${app.url}${path}?culture=id&token=${SECRET}`, options);
    const bytes = reply.headers['content-encoding'] ? gunzipSync(reply.bytes) : reply.bytes;
    visit.reply = { status: reply.status, headers: reply.headers, text: bytes.toString() };
  } catch (error) {
    if (!leaving.signal.aborted) throw error;
  }
  await visit.ended;
  return visit;
}
