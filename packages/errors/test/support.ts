import { send, serve } from '../../../test/support/http.js';

export const SECRET = 'hunter2ZQ';

export { serve };

/** One GET to an app of these middlewares. */
export async function ask(...middlewares) {
  const { url, emitted } = await serve(...middlewares);
  return { emitted, ...(await send(url, { headers: { 'x-request-id': 'r1' } })) };
}

export const throwing = (error) => () => {
  throw error;
};

export const replying = (body) => (ctx) => {
  ctx.body = body;
};

export const errorWith = (fields, message = `inside ${SECRET}`) =>
  Object.assign(new Error(message), fields);

export const SERVER_ERROR = {
  type: 'about:blank',
  title: 'Internal Server Error',
  status: 500,
  code: 'ERR-SRV-001',
  requestId: 'r1',
};
