import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import { PassThrough, Readable } from 'node:stream';
import { expect } from 'chai';
import compress from 'koa-compress';
import { WebSocket, WebSocketServer } from 'ws';
import { listen, send, sleep, until } from '../../../test/support/http.js';
import { itSends } from '../../../test/support/koa.js';
import { BODIES, buildApp, echo, JSON_HEADERS, LOGGER, reply, SECRET, serve } from './support.js';

const BODY = `{"name":"Zoë","token":"${SECRET}"}`;
const LOGGED = { body: '{"name":"Zoë","token":"[REDACTED]"}', bodySize: Buffer.byteLength(BODY) };
const TYPE = 'application/json';

describe('a response body', () => {
  const bytes = () => Buffer.from(BODY);
  const KINDS = {
    'a string': () => BODY,
    'an object': () => JSON.parse(BODY),
    'a Buffer': bytes,
    'a Node stream': () => Readable.from([bytes().subarray(0, 12), bytes().subarray(12)]),
    'a stream of strings': () => Readable.from([...BODY]),
    'a web stream': () => new Blob([BODY]).stream(),
    'a Blob': () => new Blob([BODY]),
    'a Response': () => new Response(BODY),
  };
  for (const [kind, create] of Object.entries(KINDS)) {
    itSends(kind)(`is logged with its real bytes and size if it is ${kind}`, async () => {
      const { url, log } = await serve(BODIES, reply(create, TYPE));
      expect((await send(url)).text).to.equal(BODY);
      expect((await log.exchange()).res)
        .to.include(LOGGED)
        .and.not.have.property('bodyTruncated');
    });
  }

  it('is cut at a character, and counted in bytes, if it is a long string', async () => {
    const { url, log } = await serve({ ...BODIES, maxBodyBytes: 6 }, reply('aé😀'.repeat(100)));
    await send(url);
    expect((await log.exchange()).res).to.include({ body: 'aé…[TRUNCATED]', bodySize: 700 });
  });

  it('keeps Content-Length and its identity if it is a stream with a length', async () => {
    const stream = Readable.from([BODY]);
    let after;
    const outer = (ctx, next) => next().then(() => (after = ctx.body));
    const { url, log } = await serve(BODIES, outer, LOGGER, (ctx) => {
      reply(stream, TYPE)(ctx);
      ctx.length = LOGGED.bodySize;
    });
    expect((await send(url)).headers['content-length']).to.equal(String(LOGGED.bodySize));
    expect(after).to.equal(stream);
    expect((await log.exchange()).res).to.include(LOGGED);
  });

  const HEADERS = {
    'an object': { 'Content-Type': TYPE, 'Set-Cookie': [SECRET, SECRET] },
    'a flat list': ['Content-Type', TYPE, 'Set-Cookie', SECRET, 'Set-Cookie', SECRET],
    pairs: [
      ['Content-Type', TYPE],
      ['Set-Cookie', SECRET],
      ['Set-Cookie', SECRET],
    ],
  };
  for (const [form, headers] of Object.entries(HEADERS)) {
    it(`is logged with ctx.respond = false and headers as ${form}`, async () => {
      const { url, log } = await serve(BODIES, (ctx) => {
        ctx.respond = false;
        const reused = new Uint8Array(bytes().subarray(0, 5));
        ctx.res.writeHead(201, 'Made', headers).write(reused, () => {
          reused.fill(0);
          ctx.res.end(bytes().subarray(5).toString('base64'), 'base64', () => {});
        });
      });
      expect((await send(url)).text).to.equal(BODY);
      expect((await log.exchange()).res).to.eql({
        statusCode: 201,
        headers: { 'content-type': TYPE, 'set-cookie': ['[REDACTED]', '[REDACTED]'] },
        ...LOGGED,
      });
    });
  }

  // The client of Node 20.19.0 waits for the body of a 204 that names a length.
  const test = parseInt(process.versions.llhttp) < 9 ? it.skip : it;
  test('is not mentioned for HEAD, 204 and 304, even if the handler writes one', async () => {
    const { url, log } = await serve(BODIES, (ctx) => {
      reply(BODY, TYPE)(ctx);
      ctx.res.statusCode = Number(ctx.query.status);
      if (ctx.query.raw) ctx.res.end(BODY);
    });
    for (const raw of ['', '1']) {
      for (const [method, status] of [
        ['HEAD', 200],
        ['GET', 204],
        ['GET', 304],
      ]) {
        expect((await send(`${url}/?status=${status}&raw=${raw}`, { method })).status).to.equal(
          status,
        );
      }
    }
    await log.exchange(5);
    for (const { res } of log.lines) expect(res).to.have.all.keys('statusCode', 'headers');
  });

  for (const side of ['above', 'below']) {
    for (const coding of ['gzip', 'br']) {
      it(`is readable with koa-compress ${side} the logger, in ${coding}`, async () => {
        const stack = [compress({ threshold: 0 }), LOGGER];
        const { url, log } = await serve(
          BODIES,
          ...(side === 'above' ? stack : stack.reverse()),
          reply(BODY, TYPE),
        );
        const response = await send(url, { headers: { 'accept-encoding': coding } });
        expect(response.headers['content-encoding']).to.equal(coding);
        expect((await log.exchange()).res).to.include({
          ...LOGGED,
          bodySize: response.bytes.length,
        });
      });
    }
  }

  it('lets the first event of a stream arrive before the second is written', async () => {
    const events = new PassThrough();
    const { url, log } = await serve(
      { ...BODIES, contentTypes: ['*/*'] },
      reply(events, 'text/event-stream'),
    );
    events.write('data: 1\n\n');
    const [response] = await once(http.get(url, { agent: false }), 'response');
    expect(String(await once(response, 'data'))).to.equal('data: 1\n\n');
    events.end('data: 2\n\n');
    expect((await log.exchange()).res.body).to.equal('data: 1\n\ndata: 2\n\n');
  });
});

describe('backpressure', () => {
  const CHUNK = Buffer.alloc(65_536, 'x');
  const TOTAL = 4096;

  /** Waits until `count()` has stopped growing, and returns it. */
  async function settled(count) {
    for (let last = -1; ; await sleep(100)) {
      if (last === (last = count()) && last > 0) return last;
    }
  }

  it('holds a 256 MB export back while the client does not read', async () => {
    let made = 0;
    const body = new Readable({ read: () => body.push(made++ < TOTAL ? CHUNK : null) });
    const { url, log } = await serve(BODIES, reply(body, 'text/csv'));
    const [response] = await once(http.get(url, { agent: false }), 'response');
    expect(await settled(() => made)).to.be.below(TOTAL / 8);
    response.resume();
    const { res } = await log.exchange();
    expect([res.bodySize, res.body.length]).to.eql([TOTAL * CHUNK.length, 16_384 + 12]);
  });

  it('holds a 256 MB upload back while the handler does not read', async () => {
    let [made, read] = [0, false];
    const { url, log } = await serve(BODIES, async (ctx) => {
      await until(() => read);
      await once(ctx.req.resume(), 'end');
    });
    const body = new Readable({ read: () => body.push(made++ < TOTAL ? CHUNK : null) });
    const headers = { 'content-type': 'text/csv' };
    body.pipe(http.request(url, { method: 'PUT', headers, agent: false }, (res) => res.resume()));
    expect(await settled(() => made)).to.be.below(TOTAL / 8);
    read = true;
    expect((await log.exchange()).req.bodySize).to.equal(TOTAL * CHUNK.length);
  });
});

describe('a WebSocket upgrade', () => {
  const upgrade = (sockets) => (ctx) => {
    ctx.respond = false;
    sockets.handleUpgrade(ctx.req, ctx.socket, Buffer.alloc(0), (peer) =>
      peer.on('message', (data) => peer.send(data)),
    );
  };

  it('works, and is logged as 101 when it closes', async () => {
    const { port, log } = await serve(
      { ...BODIES, slowMs: 0 },
      upgrade(new WebSocketServer({ noServer: true })),
    );
    const client = new WebSocket(`ws://127.0.0.1:${port}/?token=${SECRET}`);
    await once(client, 'open');
    client.send(BODY);
    expect(String((await once(client, 'message'))[0])).to.equal(BODY);
    client.close();
    const line = await log.exchange();
    expect(line).to.deep.include({ level: 30, res: { statusCode: 101 }, msg: 'request completed' });
    expect(line.req.url).to.equal('/?token=[REDACTED]');
  });

  it('is logged with the status of its refusal', async () => {
    const sockets = new WebSocketServer({ noServer: true, verifyClient: () => false });
    const { port, log } = await serve(BODIES, upgrade(sockets));
    await once(new WebSocket(`ws://127.0.0.1:${port}/`), 'error');
    expect(await log.exchange()).to.deep.include({ level: 40, res: { statusCode: 401 } });
  });

  it('is an ordinary request if the app answers it as one', async () => {
    const { url, log } = await serve(BODIES, reply(BODY, TYPE));
    await send(url, { headers: { connection: 'upgrade', upgrade: 'h2c' } });
    expect((await log.exchange()).res).to.include({ statusCode: 200, ...LOGGED });
  });
});

describe('HTTP/2', () => {
  async function session(...middlewares) {
    const { app, log } = buildApp(BODIES, ...middlewares);
    const { url } = await listen(http2.createServer(app.callback()));
    return { log, client: http2.connect(url).on('error', () => {}) };
  }
  const POST = { ':method': 'POST', ':path': `/?code=${SECRET}`, ...JSON_HEADERS };

  const STACKS = {
    'a Buffer': [echo],
    'a stream, after async auth': [
      (_ctx, next) => sleep(20).then(next),
      LOGGER,
      reply((ctx) => ctx.req.pipe(new PassThrough()), TYPE),
    ],
    'a string': [
      async (ctx) => reply(Buffer.concat(await ctx.req.toArray()).toString(), TYPE)(ctx),
    ],
  };
  for (const [kind, stack] of Object.entries(STACKS)) {
    it(`logs both bodies once when the reply is ${kind}`, async () => {
      const { client, log } = await session(...stack);
      expect(Buffer.concat(await client.request(POST).end(BODY).toArray()).toString()).to.equal(
        BODY,
      );
      const line = await log.exchange();
      expect(line.req).to.include(LOGGED).and.not.have.property('bodyTruncated');
      expect(line.res).to.include({ statusCode: 200, ...LOGGED });
      expect(line).not.to.have.property('aborted');
      expect(log.text()).not.to.contain(SECRET);
    });
  }

  it('mentions no body for GET, and "unread" for one that was not read', async () => {
    const { client, log } = await session((ctx) => void (ctx.status = 401));
    await client.request({ ':path': '/' }).toArray();
    await client.request(POST).end(BODY).toArray();
    expect((await log.exchange()).req).not.to.have.any.keys('body', 'bodyOmitted');
    const { req } = await log.exchange(1);
    expect(req.bodyOmitted ?? req.body).to.be.oneOf(['unread', LOGGED.body]);
  });

  it('logs a reset stream as aborted, with no status and a cut body', async () => {
    let read = false;
    const { client, log } = await session((ctx) =>
      once(
        ctx.req.on('data', () => (read = true)),
        'close',
      ),
    );
    const stream = client.request(POST).on('error', () => {});
    stream.write('{"n":"4111 1111 1111');
    await until(() => read);
    client.destroy();
    const line = await log.exchange();
    expect(line).to.deep.include({ aborted: true, res: {} });
    expect(line.req.body).to.equal('{"n":"…[TRUNCATED]');
  });
});
