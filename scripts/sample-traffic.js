// Invented requests for the gateway, which give each view of `lantern ui` something to show.
import { setTimeout as sleep } from 'node:timers/promises';

const order = (sku) => ({ email: 'ada@example.com', sku, quantity: 2 });
const signup = { name: 'Ada', email: 'ada@', password: 'hunter2ZQ', confirmPassword: 'hunter2ZQ' };
const cart = {
  buyer: { name: 'Ada', contact: 'ada@example.com' },
  payment: { card: '4111 1111 1111 1111', cvv: '123' },
  items: [{ sku: 'DEMO-1', quantity: 2 }],
};

/** Each is sent in every nth round. */
const REQUESTS = [
  [1, '/stock/DEMO-1'],
  [2, '/stock/DEMO-2'],
  [7, '/stock/GONE-7'],
  [3, '/login', { username: 'ada', password: 'hunter2ZQ' }],
  [5, '/signup', signup],
  [4, '/orders', order('DEMO-1')],
  [9, '/orders', order('DEMO-2')],
  [6, '/proxy/rates'],
  [2, '/echo', cart],
];

/** The gateway's `UPSTREAM_URL` should lead nowhere, so that `/proxy` fails. */
export async function sendSampleTraffic(origin, rounds, pauseMs = 0) {
  for (let round = rounds - 1; round >= 0; round--) {
    for (const [every, path, body] of REQUESTS) {
      if (round % every !== 0) continue;
      const headers = { 'content-type': 'application/json', authorization: 'Bearer hunter2ZQ' };
      const options = body && { method: 'POST', headers, body: JSON.stringify(body) };
      await (await fetch(origin + path, options)).arrayBuffer();
    }
    await sleep(pauseMs * (1.2 + Math.sin(round / 12)));
  }
}
