// What is sent, and how often.
import * as b from './bodies.js';
import { diceOf, identityOf, userOf, USERS } from './identity.js';

const KB = 1024;
const MB = 1024 * KB;

const login = ({ n, mark, secret }) => b.json({ [mark]: 1, username: userOf(n), password: secret });
const signUp = ({ mark, secret }, more) =>
  b.json({
    ...{ name: mark, email: `${mark}@example.com` },
    ...{ password: secret, confirmPassword: secret, ...more },
  });
const badSignUp = (who) => signUp(who, { confirmPassword: `${who.secret}!`, [who.mark]: 1 });
const booking = (end) => (who) => b.json({ [who.mark]: 1, start: '2030-01-02T10:00:00Z', end });
const order = (sku, quantity) => (who) =>
  b.json({ email: `${who.mark}@example.com`, sku, quantity });
const product = ({ mark }) => ({ name: mark, sku: mark, price: 5, category: 'parts' });
const newProduct = (who) => b.json({ data: product(who) });
const badProduct = ({ mark, secret }) =>
  b.json({ data: { [mark]: 1, password: secret }, options: { show_error: true } });
const batch = (who) => b.json({ data: [{ operation: 'Insert', data: product(who) }] });
const query = ({ mark }) =>
  b.json({ data: { filters: [{ field: 'sku', operator: 'in', value: [mark, 'DEMO-1'] }] } });
const small = (who, roll) => b.document(who, roll(KB));
const large = (who, roll) => b.document(who, 16 * KB + roll(200 * KB));
const big = (size) => (who) => b.padded(who, size);
const cutOf = (body) => (who, roll) => b.cut(body(who, roll), roll);
const gzipOf = (body) => (who, roll) => b.gzip(body(who, roll));
const chunksOf = (body) => (who, roll) => b.chunked(body(who, roll));

/** The database refuses to confirm an order of this quantity, so that its job stores an error. */
export const REFUSED_QUANTITY = 13;

const UNLOGGED = { logged: false };
const SCOPED = { scoped: true };
const ONCE = { idempotent: true };
/** The gateway or its upstream may end the connection before the client has the whole reply. */
const MAY_BREAK = { mayBreak: true };

// Name, weight, request, the status that it must get, body, and more. `*` stands for the mark.
// prettier-ignore
const ROWS = [
  ['login', 400, 'POST /login', 200, login],
  ['health', 100, 'GET /health', 200, undefined, UNLOGGED],
  ['docs', 10, 'GET /docs', 200, undefined, UNLOGGED],
  ['openapi', 10, 'GET /openapi.json', 200, undefined, UNLOGGED],
  ['info', 1500, 'GET /info', 200, undefined, SCOPED],
  ['head', 50, 'HEAD /info', 200, undefined, SCOPED],
  ['echo', 1500, 'POST /echo', 200, small],
  ['echo in chunks', 200, 'POST /echo', 200, chunksOf(small)],
  ['echo, large', 40, 'POST /echo', 200, large],
  ['echo of gzip', 200, 'POST /echo', 200, gzipOf(small)],
  ['echo of a form', 200, 'POST /echo', 200, b.form],
  ['echo of XML', 200, 'POST /echo', 200, b.xml],
  ['stock', 400, 'GET /stock/DEMO-1', 200, undefined, SCOPED],
  ['unknown SKU', 200, 'GET /stock/*', 404, undefined, SCOPED],
  ['sign-up', 300, 'POST /signup', 201, (who) => signUp(who)],
  ['invalid sign-up', 300, 'POST /signup', 400, badSignUp],
  ['booking', 300, 'POST /bookings', 201, booking('2030-01-03T10:00:00Z')],
  ['invalid booking', 200, 'POST /bookings', 400, booking('2030-01-01T10:00:00Z')],
  ['avatar', 150, 'POST /avatar', 201, (who) => b.multipart(who)],
  ['unknown path', 500, 'GET /*/new', 404],
  ['wrong method', 100, 'DELETE /echo', 405],
  ['proxy', 400, 'POST /proxy/echo/*', 200, small],
  ['proxy, no upstream', 50, 'GET /proxy/drop/*', 502],
  ['proxy, broken reply', 50, 'GET /proxy/break/*', 200, undefined, MAY_BREAK],

  ['order', 20, 'POST /orders', 202, order('DEMO-1', 2), SCOPED],
  ['order whose job fails', 2, 'POST /orders', 202, order('DEMO-1', REFUSED_QUANTITY), SCOPED],
  ['order out of stock', 20, 'POST /orders', 422, order('DEMO-2', 1), SCOPED],
  ['unknown job', 10, 'GET /jobs/00000000-0000-4000-8000-000000000000', 404],
  ['product', 20, 'GET /products/1', 200],
  ['product query', 15, 'POST /products/query', 200, query],
  ['product insert', 10, 'POST /products', 201, newProduct, ONCE],
  ['product upsert', 5, 'PUT /products', 200, newProduct],
  ['product update', 5, 'PUT /products/999999999', 404, newProduct, ONCE],
  ['product delete', 5, 'DELETE /products/999999999', 404],
  ['product batch', 5, 'POST /products/batch', 200, batch],
  ['invalid product', 100, 'POST /products', 400, badProduct],

  ['broken JSON', 150, 'POST /login', 400, b.brokenJson],
  ['broken JSON in an envelope', 50, 'POST /products', 400, b.brokenJson],
  ['cut JSON', 100, 'POST /signup', 400, cutOf(small)],
  ['cut JSON to echo', 100, 'POST /echo', 400, cutOf(small)],
  ['cut gzip', 60, 'POST /login', 400, cutOf(gzipOf(login))],
  ['false gzip', 60, 'POST /login', 400, (who) => b.labelledGzip(login(who))],
  ['cut multipart', 100, 'POST /avatar', 400, cutOf((who) => b.multipart(who))],
  ['broken escape', 50, 'GET /*/%E0%A4%A', 404],

  ['oversized JSON', 10, 'POST /login', 413, big(1.1 * MB), MAY_BREAK],
  ['oversized JSON in chunks', 5, 'POST /login', 413, chunksOf(big(1.1 * MB)), MAY_BREAK],
  ['oversized gzip', 5, 'POST /login', 413, gzipOf(big(2 * MB)), MAY_BREAK],
  ['oversized echo', 1, 'POST /echo', 413, big(10 * MB), MAY_BREAK],
  ['oversized echo in chunks', 1, 'POST /echo', 413, chunksOf(big(10 * MB)), MAY_BREAK],
  ['oversized file', 1, 'POST /avatar', 413, (who) => b.multipart(who, 6 * MB), MAY_BREAK],

  ['slow upload', 60, 'POST /echo', 200, small, { manner: 'dribble' }],
  ['slow upload to a parser', 40, 'POST /login', 200, gzipOf(login), { manner: 'dribble' }],
  ['slow upload by proxy', 20, 'POST /proxy/echo/*', 200, small, { manner: 'dribble' }],
  ['slow reader', 10, 'POST /echo', 200, large, { manner: 'sip' }],
  ['slow reader by proxy', 2, 'GET /proxy/flood/*', 200, undefined, { manner: 'sip' }],
];

/** Kinds from above, sent by a client that leaves, with their weights. */
const LEAVERS = {
  'leave in the head': { info: 30 },
  'leave in the upload': {
    ...{ echo: 80, 'echo of gzip': 30, login: 50, 'slow upload to a parser': 30 },
    ...{ avatar: 40, proxy: 40, order: 5, 'product insert': 5 },
  },
  'leave before the reply': {
    ...{ info: 80, stock: 80, login: 40, 'slow upload to a parser': 20, avatar: 20, proxy: 40 },
    ...{ order: 5, 'product insert': 5, 'product query': 5 },
  },
  'leave in the reply': { 'echo, large': 10, 'slow reader by proxy': 20 },
};

export const KINDS = ROWS.map(([name, weight, request, status, body, more]) => {
  const [method, path] = request.split(' ');
  return { name, weight, method, path, status, body, manner: 'plain', logged: true, ...more };
});
for (const [manner, weights] of Object.entries(LEAVERS)) {
  for (const [name, weight] of Object.entries(weights)) {
    const kind = KINDS.find((each) => each.name === name);
    KINDS.push({ ...kind, name: `${name}: ${manner}`, weight, manner, leaves: true });
  }
}

const WEIGHTED = KINDS.flatMap((kind) => Array(kind.weight).fill(kind));

/** Request `n` of a run. After the sign-ins comes one of each kind, so a short run has them all. */
export function requestOf(seed, n) {
  const roll = diceOf(seed, n);
  const kind = n < USERS ? KINDS[0] : (KINDS[n - USERS] ?? WEIGHTED[roll(WEIGHTED.length)]);
  const who = identityOf(n, roll);
  const path = kind.path.replace('*', who.mark);
  return { ...who, kind, roll, url: `${path}?${who.mark}=1&access_token=${who.secret}` };
}
