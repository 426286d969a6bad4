import http from 'node:http';
import { currentContext, requestContext, runWithContext } from '@koa-lantern/context';
import { contextMiddleware } from '@koa-lantern/context/internal';
import { bodyParser } from '@koa/bodyparser';
import multer from '@koa/multer';
import { expect } from 'chai';
import { koaBody } from 'koa-body';
import mount from 'koa-mount';
import { connect, send, sleep, until } from '../../../test/support/http.js';
import { appOf, currentId, get, serve, serveHttp2, withId } from './support.js';

const replyWithContext = (ctx) => (ctx.body = currentContext());

describe('the context of a request', () => {
  it('is also at ctx.state.requestContext', async () => {
    const { url } = await serve(requestContext(), (ctx) => {
      ctx.body = { same: ctx.state.requestContext === currentContext() };
    });
    expect((await send(url)).json()).to.eql({ same: true });
  });

  it('takes well-formed ids from the headers', async () => {
    const { url } = await serve(requestContext(), replyWithContext);
    const reply = await send(url, withId('r-1', { 'x-correlation-id': 'c-1' }));
    expect(reply.json()).to.eql({ requestId: 'r-1', correlationId: 'c-1' });
  });

  it('replaces an id that is empty, huge, repeated or has quotes and spaces', async () => {
    const { url } = await serve(requestContext(), replyWithContext);
    for (const id of ['', 'a'.repeat(129), 'a'.repeat(8000), ['a', 'b'], '"a" b', 'é']) {
      const context = (await send(url, withId(id, { 'x-correlation-id': id }))).json();
      expect(context.requestId).to.match(/^[\da-f-]{36}$/);
      expect(context.correlationId).to.equal(context.requestId);
    }
  });

  it('takes the correlation id from a valid traceparent only', async () => {
    const { url } = await serve(requestContext(), replyWithContext);
    const idFor = async (traceparent) =>
      (await send(url, withId('r', { traceparent }))).json().correlationId;
    const [trace, span] = ['ab'.repeat(16), 'cd'.repeat(8)];
    expect(await idFor(`00-${trace}-${span}-01`)).to.equal(trace);
    expect(await idFor(`ff-${trace}-${span}-01`)).to.equal('r');
    expect(await idFor(`00-${'0'.repeat(32)}-${span}-01`)).to.equal('r');
    expect(await idFor(`00-${trace}`)).to.equal('r');
  });

  it('is opened once, and joined by later middlewares and by other apps', async () => {
    const seen = new Set();
    const note = contextMiddleware('note', (ctx, next) => {
      seen.add(currentContext()).add(ctx.state.requestContext);
      return next();
    });
    const second = appOf(note, (ctx) => (ctx.body = 'second')).app.callback();
    const { url } = await serve(note, note, mount(appOf(note).app), (ctx) => {
      ctx.respond = false;
      return second(ctx.req, ctx.res);
    });
    expect((await send(url)).text).to.equal('second');
    expect(seen.size).to.equal(1);
  });

  it('is found again below a middleware that lost it', async () => {
    const lose = (_ctx, next) => runWithContext(next);
    const { url } = await serve(requestContext(), lose, requestContext(), replyWithContext);
    expect((await send(url, withId('mine'))).json().requestId).to.equal('mine');
  });

  it('is not the context in which the server was started', async () => {
    const { url } = await runWithContext({ tenantId: 'boot' }, () =>
      serve(requestContext(), replyWithContext),
    );
    expect((await send(url)).json()).not.to.have.property('tenantId');
  });
});

describe('the context in body parsers', () => {
  const form = ['--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n', '1\r\n--b--\r\n'];
  const cases = [
    ['@koa/bodyparser', bodyParser(), 'application/json', ['{"a":', '"1"}']],
    ['koa-body', koaBody({ multipart: true }), 'multipart/form-data; boundary=b', form],
    ['multer', multer().none(), 'multipart/form-data; boundary=b', form],
  ];
  for (const [name, parser, type, body] of cases) {
    it(`holds after ${name}`, async () => {
      const { url } = await serve(requestContext(), parser, (ctx) => {
        ctx.body = [currentId(), ctx.request.body.a];
      });
      const reply = await send(url, { ...withId('r', { 'content-type': type }), body });
      expect(reply.json()).to.eql(['r', '1']);
    });
  }

  it('holds in the listeners of a parser that uses callbacks', async () => {
    const seen = [];
    const { url } = await serve(requestContext(), async (ctx) => {
      ctx.req.on('data', () => seen.push(currentId()));
      ctx.body = await new Promise((resolve) => ctx.req.on('end', () => resolve(currentId())));
    });
    expect((await send(url, { ...withId('r'), body: ['a', 'b', 'c'] })).text).to.equal('r');
    expect([...new Set(seen)]).to.eql(['r']);
  });
});

describe('isolation between requests', () => {
  function stack() {
    const above = [];
    const middlewares = [
      (_ctx, next) => {
        above.push(currentId());
        return next();
      },
      requestContext(),
      bodyParser(),
      async (ctx) => {
        await sleep(Number(ctx.query.wait ?? 0));
        if (ctx.query.fail) ctx.throw(400, `<${currentId()}>`);
        ctx.body = `<${currentId()}>`;
      },
    ];
    return { above, middlewares };
  }

  it('holds on one keep-alive socket, also for a middleware above ours', async () => {
    const { above, middlewares } = stack();
    const { url, server } = await serve(...middlewares);
    let connections = 0;
    server.on('connection', () => connections++);
    const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
    const large = JSON.stringify({ text: 'x'.repeat(500_000) });
    const requests = [
      ['/', undefined, 'text/plain'],
      ['/', large, 'application/json'],
      ['/?fail=1', undefined, 'text/plain'],
      ['/', 'never read', 'text/plain'],
      ['/', undefined, 'text/plain'],
    ];
    for (const [index, [path, body, type]] of requests.entries()) {
      const options = { ...withId(`r${index}`, { 'content-type': type }), agent, body };
      expect((await send(url + path, options)).text).to.equal(`<r${index}>`);
    }
    expect(connections).to.equal(1);
    expect(above).to.eql(Array(5).fill(undefined));
  });

  for (const [name, prepare] of [
    ['', () => {}],
    [' on a socket that is read in JavaScript', (socket) => socket.on('data', () => {})],
  ]) {
    it(`holds for pipelined requests${name}`, async () => {
      const { above, middlewares } = stack();
      const { port, server } = await serve(...middlewares);
      server.on('connection', prepare);
      const json = JSON.stringify({ text: 'x'.repeat(200_000) });
      const post = (id) =>
        get('/?wait=5', id, `Content-Type: application/json\r\nContent-Length: ${json.length}\r\n`)
          .replace('GET', 'POST')
          .concat(json);
      const client = await connect(port, get('/?wait=30', 'a') + post('b') + get('/', 'c'));
      await until(() => client.received.includes('<c>'));
      client.socket.write(post('d') + post('e') + get('/', 'f'));
      await until(() => client.received.includes('<f>'));
      expect(client.received.match(/<\w>/g).join('')).to.equal('<a><b><c><d><e><f>');
      expect(above).to.eql(Array(6).fill(undefined));
    });
  }

  it('holds for the streams of one HTTP/2 session', async () => {
    const { above, middlewares } = stack();
    const { request } = await serveHttp2(...middlewares);
    const ids = Array.from({ length: 50 }, (_, index) => `r${index}`);
    const ask = async (id, index) =>
      (await request({ ':path': `/?wait=${index % 7}`, 'x-request-id': id }).toArray()).join('');
    for (let round = 0; round < 2; round++) {
      expect(await Promise.all(ids.map(ask))).to.eql(ids.map((id) => `<${id}>`));
    }
    expect(above).to.eql(Array(100).fill(undefined));
  });

  it('holds for 1,000 requests that are all in flight at once', async () => {
    const waiting = [];
    const { url } = await serve(requestContext(), bodyParser(), async (ctx) => {
      const before = currentId();
      await new Promise((resolve) => {
        if (waiting.push(resolve) === 1000) waiting.reverse().forEach((release) => release());
      });
      ctx.body = [before, currentId(), ctx.request.body.id];
    });
    const ids = Array.from({ length: 1000 }, (_, index) => `r${index}`);
    const replies = await Promise.all(
      ids.map((id) =>
        send(url, {
          ...withId(id, { 'content-type': 'application/json' }),
          body: JSON.stringify({ id }),
        }),
      ),
    );
    expect(replies.map((reply) => reply.json())).to.eql(ids.map((id) => [id, id, id]));
  });
});
