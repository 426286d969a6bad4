import { once } from 'node:events';
import { Readable } from 'node:stream';
import { requestContext } from '@koa-lantern/context';
import { contextMiddleware } from '@koa-lantern/context/internal';
import { expect } from 'chai';
import { connect, send, until } from '../../../test/support/http.js';
import { get, serve, serveHttp2, withId } from './support.js';

const keepId = contextMiddleware('keepId', (ctx, next, exchange) => {
  exchange.keepHeader('X-Request-Id', exchange.context.requestId);
  ctx.set('X-Other', 'cleared');
  return next();
});

describe('Koa’s default error handler', () => {
  const FAULTS = {
    'ctx.throw': [401, [keepId, (ctx) => ctx.throw(401)]],
    'a thrown string': [500, [keepId, () => Promise.reject('text')]],
    'a body that JSON cannot hold': [500, [keepId, (ctx) => (ctx.body = { big: 1n })]],
    'a middleware above ours': [403, [(ctx, next) => next().then(() => ctx.throw(403)), keepId]],
  };
  for (const [fault, [status, middlewares]] of Object.entries(FAULTS)) {
    it(`runs in the context and spares the kept headers, after ${fault}`, async () => {
      const { url, errors } = await serve(...middlewares);
      const reply = await send(url, withId('r'));
      expect(reply.status).to.equal(status);
      expect(reply.headers).to.include({ 'x-request-id': 'r' }).and.not.have.property('x-other');
      expect(errors.map(({ id }) => id)).to.eql(['r']);
    });
  }

  it('spares the kept headers over HTTP/2', async () => {
    const { request } = await serveHttp2(keepId, (ctx) => ctx.throw(401));
    const [headers] = await once(request({ 'x-request-id': 'r' }), 'response');
    expect(headers).to.include({ ':status': 401, 'x-request-id': 'r' });
  });

  it('still sets the error’s own headers', async () => {
    const headers = { 'Retry-After': '5' };
    const { url } = await serve(keepId, (ctx) => ctx.throw(429, { headers }));
    expect((await send(url)).headers['retry-after']).to.equal('5');
  });

  it('does not keep the app from removing a kept header', async () => {
    const { url } = await serve(keepId, (ctx) => ctx.remove('X-Request-Id'));
    expect((await send(url)).headers).not.to.have.property('x-request-id');
  });

  it('runs in the context when a body’s stream breaks', async () => {
    const { port, errors } = await serve(requestContext(), (ctx) => {
      ctx.body = new Readable({
        read() {
          this.destroy(new Error('disk'));
        },
      });
    });
    await connect(port, get('/', 'r'));
    await until(() => errors.length > 0);
    expect([...new Set(errors.map(({ error, id }) => `${error.message} ${id}`))]).to.eql([
      'disk r',
    ]);
  });

  it('runs in the context when the handler throws after an abort', async () => {
    let arrived = false;
    const { port, errors } = await serve(requestContext(), async (ctx) => {
      arrived = true;
      await once(ctx.res, 'close');
      throw new Error('late');
    });
    const { socket } = await connect(port, get('/', 'r'));
    await until(() => arrived);
    socket.resetAndDestroy();
    await until(() => errors.some(({ error }) => error.message === 'late'));
    expect([...new Set(errors.map(({ id }) => id))]).to.eql(['r']);
  });

  it('can still be replaced by the app', async () => {
    const { app, url } = await serve(keepId, (ctx) => ctx.throw(400));
    app.context.onerror = function (error) {
      if (error) this.res.end(`own ${error.status}`);
    };
    expect((await send(url)).text).to.equal('own 400');
  });
});
