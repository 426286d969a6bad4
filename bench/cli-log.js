import { createHash } from 'node:crypto';
import { closeSync, openSync, writeSync } from 'node:fs';

const AT_ONCE = 8;
const HEADERS = {
  host: 'shop.example',
  'user-agent': 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
  accept: 'application/json',
  'accept-language': 'en-GB,en;q=0.9',
  authorization: '[REDACTED]',
};

function idOf(seed) {
  const hex = createHash('sha256').update(seed).digest('hex');
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5');
}

function message(value) {
  const body = JSON.stringify(value);
  return { body, bodySize: body.length };
}

/** The lines of one order: an app line, a call to a second service, and both exchanges. */
function linesOf(n) {
  const ids = { requestId: idOf(`request ${n}`), correlationId: idOf(`correlation ${n}`) };
  const shop = { pid: 7, hostname: 'shop-1', service: 'shop', ...ids, userId: `user-${n % 997}` };
  const stock = { ...shop, hostname: 'stock-1', service: 'stock', requestId: idOf(`stock ${n}`) };
  const sku = `SKU-${n % 5003}`;
  const items = Array.from({ length: 1 + (n % 6) }, (_, at) => ({ sku, quantity: at + 1 }));
  const failed = n % 50 === 0;
  const exchange = (req, statusCode, reply, responseTime) => ({
    req: { ...req, headers: HEADERS },
    res: { statusCode, headers: { 'content-type': 'application/json' }, ...message(reply) },
    responseTime,
    msg: 'request completed',
  });
  const stack = `Error: no stock${'\n    at reserve (file:///srv/shop/orders.js:41:11)'.repeat(8)}`;
  const order = { method: 'POST', url: '/orders', route: '/orders', ...message({ items }) };
  return [
    { ...shop, sku, msg: 'asking for stock' },
    {
      ...stock,
      ...exchange({ method: 'GET', url: `/stock/${sku}`, route: '/stock/:sku' }, 200, { sku }, 1),
    },
    {
      ...shop,
      direction: 'outbound',
      ...exchange({ method: 'GET', url: `http://stock/stock/${sku}` }, 200, { sku }, 12),
    },
    {
      ...shop,
      ...(failed && { level: 50, err: { type: 'Error', message: 'no stock', stack } }),
      ...exchange(order, failed ? 500 : 201, { id: n, items }, 25 + (n % 40)),
    },
  ];
}

/** Writes interleaved requests up to a size. Gives their count, and the ids of one in the middle. */
export function writeLog(path, bytes) {
  const file = openSync(path, 'w');
  let time = Date.UTC(2026, 2, 14);
  let requests = 0;
  for (let size = 0; size < bytes; requests += AT_ONCE) {
    const batch = Array.from({ length: AT_ONCE }, (_, at) => linesOf(requests + at));
    const lines = batch[0].flatMap((_, step) => batch.map((request) => request[step]));
    const texts = lines.map((line) => `${JSON.stringify({ level: 30, time: time++, ...line })}\n`);
    size += writeSync(file, texts.join(''));
  }
  closeSync(file);
  const [shop, stock] = linesOf(requests / 2);
  return { requests, lines: requests * 4, shop, stock };
}
