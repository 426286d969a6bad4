import { once } from 'node:events';
import http2 from 'node:http2';
import { PassThrough } from 'node:stream';
import { enrich } from '@koa-lantern/enrich';
import { errorHandler } from '@koa-lantern/errors';
import { conflict, notFound, unavailable } from '@koa-lantern/result';
import Router from '@koa/router';
import { expect } from 'chai';
import { connect, listen, send, until } from '../../../test/support/http.js';
import { ask, errorWith, replying, SECRET, serve, SERVER_ERROR, throwing } from './support.js';

describe('errorHandler: thrown errors', () => {
  it('answers a coded error as problem details', async () => {
    const reply = await ask(errorHandler(), throwing(notFound('No such order.')));
    expect(reply.status).to.equal(404);
    expect(reply.headers['content-type']).to.equal('application/problem+json');
    expect(reply.text).to.equal(
      '{"type":"about:blank","title":"Not Found","status":404,"code":"ERR-NF-001",' +
        '"requestId":"r1","detail":"No such order."}',
    );
    expect(reply.emitted).to.eql([]);
  });

  it('gives ctx.throw the code of its status, or its own', async () => {
    const answer = async (...args) =>
      (await ask(errorHandler(), (ctx) => ctx.throw(...args))).json();
    expect(await answer(401))
      .to.include({ code: 'ERR-AUTH-001' })
      .and.not.have.property('detail');
    expect(await answer(429, 'Slow down.')).to.include({
      code: 'ERR-HTTP-429',
      detail: 'Slow down.',
    });
    expect(await answer(409, 'Taken.', { code: 'SEAT-1' })).to.include({ code: 'SEAT-1' });
  });

  const FAULTS = {
    'a system error': errorWith({ code: 'ECONNREFUSED' }),
    'a 500 that asks to be exposed': errorWith({ status: 500, expose: true, code: 'DB-7' }),
    'a string': SECRET,
    null: null,
    undefined: undefined,
    'a symbol': Symbol(SECRET),
    'an object with a status': { status: 404, expose: true, message: SECRET },
    "the app's own JSON.parse": new SyntaxError(`"${SECRET}" is not valid JSON`),
    "an HTTP client's 401": errorWith({ status: 401, response: {}, headers: { 'x-in': SECRET } }),
    "undici's 404": errorWith({
      statusCode: 404,
      code: 'UND_ERR_RESPONSE',
      headers: { a: SECRET },
    }),
  };
  for (const status of [200, 302, 1, 600, 404.5, NaN, '404', {}]) {
    FAULTS[`status ${JSON.stringify(status)}`] = errorWith({ status, expose: true });
  }
  for (const [name, thrown] of Object.entries(FAULTS)) {
    it(`shows nothing of ${name}, and emits it once`, async () => {
      const reply = await ask(errorHandler(), throwing(thrown));
      expect(reply.json()).to.eql(SERVER_ERROR);
      expect(reply.status).to.equal(500);
      expect(reply.rawHeaders.join()).not.to.include(SECRET);
      expect(reply.emitted).to.have.length(1);
      expect(reply.emitted[0]).to.be.instanceOf(Error);
    });
  }

  it('keeps the status of an error that is not exposed, and hides the rest', async () => {
    const reply = await ask(errorHandler(), throwing(errorWith({ statusCode: 460, code: 'E_IN' })));
    expect(reply.json()).to.include({ status: 460, title: 'Client Error', code: 'ERR-HTTP-460' });
    expect(reply.text).not.to.include(SECRET);
  });

  it('shows the code of a coded 5xx, and not its message', async () => {
    const reply = await ask(errorHandler(), throwing(unavailable(SECRET, { code: 'PAY-DOWN' })));
    expect(reply.json())
      .to.include({ status: 503, code: 'PAY-DOWN' })
      .and.not.have.property('detail');
  });

  it('survives a frozen error, a throwing getter and a throwing listener', async () => {
    const frozen = await ask(errorHandler(), throwing(Object.freeze(conflict())));
    expect(frozen.status).to.equal(409);
    const odd = Object.defineProperty(new Error('x'), 'status', { get: throwing(new Error('y')) });
    expect((await ask(errorHandler(), throwing(odd))).json()).to.eql(SERVER_ERROR);

    const { app, url } = await serve(errorHandler(), throwing(new Error('x')));
    app.on('error', throwing(new Error('listener')));
    expect((await send(url)).json().code).to.equal('ERR-SRV-001');
  });

  it('answers a body that JSON cannot hold, and an error from above it', async () => {
    const unfit = await ask(errorHandler(), replying({ id: 1n }));
    expect(unfit.json()).to.eql(SERVER_ERROR);
    expect(unfit.emitted).to.have.length(1);
    const above = (ctx, next) => next().then(() => ctx.throw(403));
    expect((await ask(above, errorHandler(), replying('x'))).json().code).to.equal('ERR-AUTH-002');
  });

  it('answers for a handler that had taken over the response', async () => {
    const reply = await ask(errorHandler(), (ctx) => {
      ctx.respond = false;
      throw new Error('x');
    });
    expect(reply.json()).to.eql(SERVER_ERROR);
  });

  it('gives HEAD the headers of GET and no body', async () => {
    const { url } = await serve(errorHandler(), throwing(conflict()));
    const [get, head] = [await send(url), await send(url, { method: 'HEAD' })];
    expect(head).to.include({ status: 409, text: '' });
    expect(head.headers['content-length']).to.equal(get.headers['content-length']);
  });
});

describe('errorHandler: options', () => {
  it('answers with what mapError gives', async () => {
    const handler = errorHandler({
      mapError: (e) => (e.code === '23505' ? conflict() : undefined),
    });
    expect((await ask(handler, throwing(errorWith({ code: '23505' })))).status).to.equal(409);
    expect((await ask(handler, throwing(notFound()))).status).to.equal(404);
  });

  it('reports both errors when mapError throws', async () => {
    const [fault, original] = [new Error('mapper'), conflict()];
    const reply = await ask(errorHandler({ mapError: throwing(fault) }), throwing(original));
    expect(reply.json()).to.eql(SERVER_ERROR);
    expect(reply.emitted).to.have.members([fault, original]);
  });

  it('leaves excluded paths to Koa', async () => {
    const { url } = await serve(
      errorHandler({ excludePaths: ['/old'] }),
      throwing(conflict('No.')),
    );
    expect((await send(`${url}/old/1`)).text).to.equal('No.');
    expect((await send(`${url}/new`)).json().detail).to.equal('No.');
  });

  it('works once when mounted twice', async () => {
    const second = errorHandler({ mapError: () => conflict() });
    const reply = await ask(errorHandler(), second, throwing(new Error('x')));
    expect(reply.status).to.equal(500);
    expect(reply.emitted).to.have.length(1);
  });

  it('refuses bad options at creation', () => {
    expect(() => errorHandler({ shape: 'aspnet' })).to.throw('there is no option "shape"');
    expect(() => errorHandler({ validationShape: 'xml' })).to.throw("'problem' or 'aspnet'");
    expect(() => errorHandler({ redactor: {} })).to.throw('createRedactor()');
    expect(() => errorHandler({ excludePaths: '/a' })).to.throw('must be a list');
  });
});

describe('errorHandler: statuses without a body', () => {
  for (const options of [{}, { throw: true }]) {
    it(`answers 404, 405 and 501 of allowedMethods(${JSON.stringify(options)})`, async () => {
      const router = new Router().get('/orders', replying('[]'));
      const { url } = await serve(errorHandler(), router.routes(), router.allowedMethods(options));
      expect((await send(`${url}/none`)).json()).to.include({ status: 404, code: 'ERR-NF-001' });
      const refused = await send(`${url}/orders`, { method: 'PUT' });
      expect(refused.json()).to.include({ status: 405, code: 'ERR-HTTP-405' });
      expect(refused.headers.allow).to.equal('HEAD, GET');
      expect((await send(`${url}/orders`, { method: 'PURGE' })).json().status).to.equal(501);
    });
  }

  it('keeps the headers that were set for the status', async () => {
    const reply = await ask(errorHandler(), (ctx) => {
      ctx.status = 416;
      ctx.set('Content-Range', 'bytes */10');
    });
    expect(reply.json().status).to.equal(416);
    expect(reply.headers['content-range']).to.equal('bytes */10');
  });

  it("leaves the app's own reply alone, also an empty or a late one", async () => {
    const own = (body) => (ctx) => Object.assign(ctx, { body, status: 404 });
    expect(await ask(errorHandler(), own('Gone.'))).to.include({ status: 404, text: 'Gone.' });
    expect(await ask(errorHandler(), own(null))).to.include({ status: 404, text: '' });
    const late = await ask(errorHandler(), (ctx) => {
      ctx.respond = false;
      setImmediate(() => ctx.res.writeHead(200).end('late'));
    });
    expect(late).to.include({ status: 200, text: 'late' });
  });
});

describe('errorHandler: the abandoned reply', () => {
  const KEPT = {
    'content-language': 'id',
    vary: 'Origin',
    'access-control-allow-origin': 'https://shop.example',
    'content-security-policy': "default-src 'none'",
    'ratelimit-remaining': '3',
  };
  const DROPPED = {
    etag: '"v1"',
    'content-disposition': 'attachment',
    'content-encoding': 'gzip',
    'content-range': 'bytes 0-1/9',
    'cache-control': 'max-age=600',
    'last-modified': 'Sat, 19 Dec 2026 00:00:00 GMT',
    location: '/orders/1',
    'transfer-encoding': 'chunked',
    'set-cookie': 'login=1',
  };
  const failAfter = (headers, error) => (ctx) => {
    ctx.body = 'half';
    ctx.set(headers);
    throw error;
  };

  it('loses the headers of its body and keeps the others', async () => {
    const handler = failAfter({ ...KEPT, ...DROPPED }, new Error('x'));
    const reply = await ask(errorHandler(), enrich(), handler);
    expect(reply.json()).to.eql(SERVER_ERROR);
    expect(reply.headers).to.include({ ...KEPT, 'x-request-id': 'r1' });
    expect(reply.headers).not.to.have.any.keys(Object.keys(DROPPED));
  });

  it('keeps no-store, and the cookies of a 4xx', async () => {
    const headers = { 'cache-control': 'no-store', 'set-cookie': 'login=' };
    const reply = await ask(errorHandler(), failAfter(headers, conflict()));
    expect(reply.headers).to.deep.include({ ...headers, 'set-cookie': ['login='] });
  });

  it('gains the headers of the error, where they are fit', async () => {
    const headers = { 'Retry-After': 5, vary: 'Origin', 'Content-Length': '1', 'X-Bad': 'a\nb' };
    const error = errorWith({ status: 429, headers });
    const reply = await ask(errorHandler(), failAfter({ Vary: 'Accept' }, error));
    expect(reply.json().status).to.equal(429);
    expect(reply.headers).to.include({ 'retry-after': '5', vary: 'Accept, Origin' });
    expect(reply.headers).not.to.have.property('x-bad');
  });

  it('has its stream destroyed, of whatever kind', async () => {
    let cancelled = 0;
    const web = () => new ReadableStream({ cancel: () => void cancelled++ });
    const node = new PassThrough();
    for (const body of [node, web(), new Response(web())]) {
      const reply = await ask(errorHandler(), (ctx) => {
        ctx.body = body;
        throw conflict();
      });
      expect(reply.json().status).to.equal(409);
    }
    expect([node.destroyed, cancelled]).to.eql([true, 2]);
  });
});

describe('errorHandler: too late to answer', () => {
  const fault = new Error('x');
  async function failMidway(ctx) {
    ctx.status = 200;
    await new Promise((resolve) => ctx.res.write('half', resolve));
    throw fault;
  }

  it('cuts off a reply that has begun', async () => {
    const { url, emitted } = await serve(errorHandler(), failMidway);
    expect((await send(url).catch((error) => error)).code).to.equal('ECONNRESET');
    expect(emitted).to.eql([fault]);
  });

  it('cuts off a reply whose stream breaks midway', async () => {
    const body = new PassThrough();
    body.write('half');
    const { url, emitted } = await serve(errorHandler(), (ctx) => void (ctx.body = body));
    const reply = await fetch(url);
    body.destroy(fault);
    expect(await reply.text().catch((error) => error.message)).to.equal('terminated');
    expect(emitted).to.eql([fault]);
  });

  it('resets the stream over HTTP/2', async () => {
    const { app, emitted } = await serve(errorHandler(), failMidway);
    const session = http2.connect((await listen(http2.createServer(app.callback()))).url);
    const [error] = await once(session.request().resume(), 'error');
    session.destroy();
    expect(error.message).to.include('NGHTTP2_INTERNAL_ERROR');
    expect(emitted).to.eql([fault]);
  });

  it('lets a finished reply stand', async () => {
    const reply = await ask(errorHandler(), (ctx) => {
      ctx.res.writeHead(200).end('whole');
      throw fault;
    });
    expect(reply).to.deep.include({ status: 200, text: 'whole', emitted: [fault] });
  });

  it('reports a fault after the client has left, but not the leaving', async () => {
    const aborted = new DOMException('This operation was aborted', 'AbortError');
    for (const [thrown, expected] of [
      [fault, [fault]],
      [aborted, []],
    ]) {
      const seen = {};
      const { port, emitted } = await serve(
        (ctx, next) => next().then(() => (seen.status = ctx.status)),
        errorHandler(),
        async (ctx) => {
          seen.request = true;
          await once(ctx.res, 'close');
          throw thrown;
        },
      );
      const { socket } = await connect(port, 'GET / HTTP/1.1\r\nHost: a\r\n\r\n');
      await until(() => seen.request);
      socket.end();
      expect(await until(() => seen.status)).to.equal(500);
      expect(emitted).to.eql(expected);
    }
  });
});
