import { once } from 'node:events';
import http2 from 'node:http2';
import { PassThrough, Readable } from 'node:stream';
import { requestContext } from '@koa-lantern/context';
import { exchangeOf } from '@koa-lantern/context/internal';
import { expect } from 'chai';
import { connect, send, sleep, until } from '../../../test/support/http.js';
import { IS_KOA_2 } from '../../../test/support/koa.js';
import { currentId, get, observed, serve, serveHttp2, withId } from './support.js';

const LARGE = Buffer.alloc(64 * 1024 * 1024);

function handler(arrived = []) {
  return async (ctx) => {
    arrived.push(ctx);
    if (ctx.path === '/hang') await once(ctx.res, 'close');
    else if (ctx.path === '/empty') ctx.status = 204;
    else if (ctx.path === '/cached') ctx.status = 304;
    else if (ctx.path === '/large') ctx.body = LARGE;
    else if (ctx.path === '/stream') ctx.body = Readable.from(['a', 'b']);
    else if (ctx.path === '/endless') (ctx.body = new PassThrough()).write('first');
    else if (ctx.path === '/broken') ctx.body = Readable.from(broken());
    else if (ctx.path === '/refuse') ctx.throw(401);
    else ctx.body = 'ok';
  };
}

async function* broken() {
  yield 'a';
  await sleep(5);
  throw new Error('disk');
}

/** Holds each request back until its client has left. */
const waitForLeaving = (arrived) => async (ctx, next) => {
  arrived.push(ctx);
  await once(ctx.res, 'close');
  await next();
};

/** Koa 2 leaves the reply open when its stream breaks, until the client gives up. */
async function leaveIfLeftOpen(arrived, client) {
  if (!IS_KOA_2) return;
  await until(() => arrived[0]?.body?.closed);
  client.destroy();
}

async function onlyOutcome(outcomes) {
  await until(() => outcomes.length > 0);
  await sleep(10);
  expect(outcomes).to.have.length(1);
  return outcomes[0];
}

const COMPLETE = [
  ['GET', '/'],
  ['GET', '/empty'],
  ['GET', '/cached'],
  ['GET', '/large'],
  ['GET', '/stream'],
  ['GET', '/refuse'],
  ['HEAD', '/'],
  ['HEAD', '/stream'],
];

describe('the end of an HTTP/1.1 request', () => {
  async function start(...above) {
    const { outcomes, middlewares } = observed();
    const arrived = [];
    return { outcomes, arrived, ...(await serve(...above, ...middlewares, handler(arrived))) };
  }

  for (const connection of ['close', 'keep-alive']) {
    for (const [method, path] of COMPLETE) {
      it(`is no abort for ${method} ${path} with Connection: ${connection}`, async () => {
        const { url, outcomes } = await start();
        await send(url + path, { method, ...withId('r', { connection }) });
        expect(await onlyOutcome(outcomes)).to.include({ aborted: false, id: 'r' });
      });
    }
  }

  it('is no abort when the reply comes before the request body is complete', async () => {
    const { port, outcomes } = await start();
    await connect(port, `${get('/refuse', 'r', 'Content-Length: 100\r\n')}part`);
    expect(await onlyOutcome(outcomes)).to.include({ aborted: false });
  });

  for (const leave of ['destroy', 'resetAndDestroy']) {
    it(`is an abort when the client leaves before the reply (${leave})`, async () => {
      const { port, outcomes, arrived } = await start();
      const { socket } = await connect(port, get('/hang', 'r'));
      await until(() => arrived.length > 0);
      socket[leave]();
      expect(await onlyOutcome(outcomes)).to.include({ aborted: true, id: 'r' });
    });

    for (const path of ['/large', '/endless']) {
      it(`is an abort, and no fault, when the client cuts ${path} short (${leave})`, async () => {
        const { port, outcomes, arrived } = await start();
        const { socket } = await connect(port, get(path, 'r'));
        await once(socket, 'data');
        socket[leave]();
        expect(await onlyOutcome(outcomes)).to.include({ aborted: true, id: 'r' });
        expect(exchangeOf(arrived[0]).faulted).to.equal(false);
      });
    }
  }

  it('is an abort and a fault when the body’s stream breaks', async () => {
    const { port, outcomes, arrived } = await start();
    const { socket } = await connect(port, get('/broken', 'r'));
    await leaveIfLeftOpen(arrived, socket);
    const { aborted, error } = await onlyOutcome(outcomes);
    expect([aborted, error.message]).to.eql([true, 'disk']);
    expect(exchangeOf(arrived[0]).faulted).to.equal(true);
  });

  it('is an abort when the client left before our middleware ran', async () => {
    const held = [];
    const { port, outcomes } = await start(waitForLeaving(held));
    const { socket } = await connect(port, get('/', 'r'));
    await until(() => held.length > 0);
    socket.destroy();
    expect(await onlyOutcome(outcomes)).to.include({ aborted: true, id: 'r' });
  });

  it('is no abort when a middleware above had already replied', async () => {
    const { url, outcomes } = await start(async (ctx, next) => {
      await once(ctx.res.end('early'), 'close');
      await next();
    });
    await send(url);
    expect(await onlyOutcome(outcomes)).to.include({ aborted: false });
  });

  it('is no abort when a middleware above has just finished the reply', async () => {
    const { url, outcomes } = await start((ctx, next) => {
      return new Promise((resolve) => ctx.res.end('early', () => resolve(next())));
    });
    await send(url, withId('r', { connection: 'keep-alive' }));
    expect(await onlyOutcome(outcomes)).to.include({ aborted: false });
  });

  it('comes for pipelined requests whose replies never got the socket', async () => {
    const { port, outcomes, arrived } = await start();
    const { socket } = await connect(port, get('/hang', 'a') + get('/', 'b') + get('/', 'c'));
    await until(() => arrived.length === 3);
    socket.destroy();
    await until(() => outcomes.length === 3);
    const ends = outcomes.map(({ id, aborted }) => `${id} ${aborted}`);
    expect(ends).to.have.members(['a true', 'b true', 'c true']);
  });

  it('is no abort for pipelined requests that are answered', async () => {
    const { port, outcomes } = await start();
    await connect(
      port,
      get('/stream', 'a') + get('/', 'b') + get('/', 'c', 'Connection: close\r\n'),
    );
    await until(() => outcomes.length === 3);
    expect(outcomes.map(({ id, aborted }) => `${id} ${aborted}`)).to.eql([
      'a false',
      'b false',
      'c false',
    ]);
  });

  it('reaches close listeners in the context, also after an abort', async () => {
    const seen = [];
    const arrived = [];
    const listen = (ctx, next) => {
      ctx.req.on('close', () => seen.push(`req ${currentId()}`));
      ctx.res.on('close', () => seen.push(`res ${currentId()}`));
      return next();
    };
    const { url, port } = await serve(listen, requestContext(), handler(arrived));
    await send(url, withId('a'));
    const { socket } = await connect(port, get('/hang', 'b'));
    await until(() => arrived.length === 2);
    socket.destroy();
    await until(() => seen.length === 4);
    expect(seen).to.have.members(['req a', 'res a', 'req b', 'res b']);
  });
});

describe('the end of an HTTP/2 request', () => {
  async function start(...above) {
    const { outcomes, middlewares } = observed();
    const arrived = [];
    return { outcomes, arrived, ...(await serveHttp2(...above, ...middlewares, handler(arrived))) };
  }

  for (const [method, path] of COMPLETE) {
    // Koa 2 never answers HEAD over HTTP/2, with or without our middleware.
    const test = IS_KOA_2 && method === 'HEAD' ? it.skip : it;
    test(`is no abort for ${method} ${path}`, async () => {
      const { request, outcomes } = await start();
      request({ ':method': method, ':path': path, 'x-request-id': 'r' }).resume();
      expect(await onlyOutcome(outcomes)).to.include({ aborted: false, id: 'r' });
    });
  }

  it('is no abort when the reply comes before the request body is complete', async () => {
    const { request, outcomes } = await start();
    request({ ':method': 'POST', ':path': '/refuse' }).resume().write('part');
    expect(await onlyOutcome(outcomes)).to.include({ aborted: false });
  });

  const LEAVINGS = {
    'cancels the stream': (stream) => stream.close(http2.constants.NGHTTP2_CANCEL),
    'resets the stream without an error code': (stream) => stream.destroy(),
    'drops the session': (stream) => stream.session.destroy(),
  };
  for (const [how, leave] of Object.entries(LEAVINGS)) {
    for (const [method, path] of [
      ['GET', '/hang'],
      ['GET', '/large'],
      ['GET', '/endless'],
      ['POST', '/large'],
      ['HEAD', '/slow'],
    ]) {
      it(`is an abort, and no fault, when the client of ${method} ${path} ${how}`, async () => {
        const { outcomes, middlewares } = observed();
        const arrived = [];
        const slow = (ctx, next) =>
          next().then(() => ctx.path === '/slow' && until(() => ctx.res.stream.destroyed));
        const read = (ctx, next) => (ctx.method === 'POST' ? ctx.req.toArray().then(next) : next());
        const { request } = await serveHttp2(...middlewares, slow, read, handler(arrived));
        const stream = request({ ':method': method, ':path': path, 'x-request-id': 'r' });
        if (method === 'POST') stream.end('body');
        await until(() => arrived.length > 0);
        await sleep(10);
        leave(stream);
        expect(await onlyOutcome(outcomes)).to.include({ aborted: true, id: 'r' });
        expect(exchangeOf(arrived[0]).faulted).to.equal(false);
      });
    }
  }

  it('is an abort and a fault when the body’s stream breaks', async () => {
    const { request, outcomes, arrived } = await start();
    await leaveIfLeftOpen(arrived, request({ ':path': '/broken' }).resume());
    const { aborted, error } = await onlyOutcome(outcomes);
    expect([aborted, error.message]).to.eql([true, 'disk']);
    expect(exchangeOf(arrived[0]).faulted).to.equal(true);
  });

  it('is an abort when the client left before our middleware ran', async () => {
    const held = [];
    const { request, outcomes } = await start(waitForLeaving(held));
    const stream = request();
    await until(() => held.length > 0);
    stream.close(http2.constants.NGHTTP2_CANCEL);
    expect(await onlyOutcome(outcomes)).to.include({ aborted: true });
  });
});
