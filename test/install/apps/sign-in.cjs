// What every app of these tests does: it sends itself one request with secrets, and stops.
const REQUEST = {
  method: 'POST',
  headers: {
    'content-type': 'application/json',
    authorization: 'Bearer hunter2-header',
    'x-request-id': 'r1',
  },
  body: '{"user":"ada","password":"hunter2-body"}',
};

async function handler(ctx) {
  const text = Buffer.concat(await ctx.req.toArray()).toString();
  ctx.log.info({ sent: JSON.parse(text) }, 'signing in');
  ctx.body = { token: 'hunter2-reply' };
}

async function signIn(app) {
  const server = app.use(handler).listen(0, '127.0.0.1');
  await new Promise((resolve) => server.once('listening', resolve));
  const reply = await fetch(`http://127.0.0.1:${server.address().port}/login`, REQUEST);
  await reply.text();
  await new Promise((resolve) => server.close(resolve).closeIdleConnections());
}

module.exports = { REQUEST, handler, signIn };
