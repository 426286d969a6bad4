// Invented requests, the same for every stack.
export const PLANTED = 'correct-horse-battery';

const base64url = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const LANGUAGES = ['en-US,en;q=0.9', 'id-ID,id;q=0.9,en;q=0.8', 'de-DE,de;q=0.9'];

/** Each client has its own browser version, language and token, so that no cache is flattered. */
const headersOf = (client) => ({
  'user-agent': `Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 Chrome/${120 + client}.0.0.0 Safari/537.36`,
  accept: 'application/json',
  'accept-language': LANGUAGES[client % LANGUAGES.length],
  authorization: `Bearer ${base64url({ alg: 'HS256' })}.${base64url({ sub: client })}.${'s'.repeat(43)}`,
});

function orderOf(bytes) {
  const order = { email: 'ada@example.com', password: PLANTED, items: [] };
  for (let n = 0, size = JSON.stringify(order).length; size < bytes - 80; n++) {
    const item = {
      id: `6f1c2a9e-07b4-4c3d-9a51-${(0x5d2e8b7c1000 + n * 7919).toString(16)}`,
      sku: `SKU-${1000 + n}`,
      quantity: 1 + (n % 9),
      price: 19.99,
      note: 'Leave it at the front desk, please',
      addedAt: '2026-01-15T09:30:00.000Z',
    };
    order.items.push(item);
    size += JSON.stringify(item).length + 1;
  }
  return JSON.stringify(order);
}

const get = (client) => ({
  method: 'GET',
  path: `/items/${100 + client}?view=full`,
  headers: headersOf(client),
});

const echo = (body) => (client) => ({
  method: 'POST',
  path: '/echo',
  headers: { ...headersOf(client), 'content-type': 'application/json' },
  body,
});

export const WORKLOADS = [
  { name: 'GET', requestOf: get, amount: 4000 },
  { name: '1 KB echo', requestOf: echo(orderOf(1024)), amount: 3000 },
  { name: '200 KB echo', requestOf: echo(orderOf(204_800)), amount: 200 },
];
