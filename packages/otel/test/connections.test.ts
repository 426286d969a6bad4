import { once } from 'node:events';
import http2 from 'node:http2';
import { bindContext } from '@koa-lantern/context';
import { createLogger, httpLogger } from '@koa-lantern/logging';
import { tracing } from '@koa-lantern/otel';
import Router from '@koa/router';
import { context } from '@opentelemetry/api';
import { logs as logsApi } from '@opentelemetry/api-logs';
import { expect } from 'chai';
import Koa from 'koa';
import mount from 'koa-mount';
import { WebSocket, WebSocketServer } from 'ws';
import { connect, listen, send, serve, until } from '../../../test/support/http.js';
import { memoryLog } from '../../logging/test/support.js';
import { answer, SECRET, startApp, startSending, useTelemetry } from './support.js';

const DURATION = 'http.server.request.duration';
const emit = (record) => logsApi.getLogger('library').emit(record);

describe('the telemetry of', () => {
  useTelemetry();

  it('HTTP/2 has the scheme of a session that has gone, and a masked path', async () => {
    const { sent } = await startSending();
    const log = memoryLog();
    let arrived = false;
    const app = new Koa().use(tracing()).use(httpLogger({ logger: createLogger(log) }));
    app.use((ctx) => (ctx.path === '/hang' ? new Promise(() => (arrived = true)) : answer(ctx)));
    // All that Koa knows of TLS is this property.
    const server = http2.createServer(app.callback());
    server.prependListener('session', (session) => (session.socket.encrypted = true));
    const client = http2.connect((await listen(server)).url);
    await client.request({ ':path': `/?code=${SECRET}` }).toArray();
    client.request({ ':path': '/hang' }).on('error', () => {});
    await until(() => arrived);
    client.destroy();
    await log.exchange(1);
    const { spans, text } = await sent();
    const keys = ['url.scheme', 'network.protocol.version', 'http.response.status_code'];
    expect(spans.map(({ attributes }) => keys.map((key) => attributes[key]))).to.eql([
      ['https', '2', 200],
      ['https', '2', undefined],
    ]);
    expect(text).not.to.include(SECRET);
  });

  it('a WebSocket has the status of its line', async () => {
    const sockets = new WebSocketServer({ noServer: true });
    const { port, sent, log } = await startApp({}, (ctx) => {
      ctx.respond = false;
      sockets.handleUpgrade(ctx.req, ctx.req.socket, Buffer.alloc(0), (peer) => peer.send('hi'));
    });
    const client = new WebSocket(`ws://127.0.0.1:${port}`);
    expect(String((await once(client, 'message'))[0])).to.equal('hi');
    client.close();
    expect((await log.exchange()).res.statusCode).to.equal(101);
    const { spans, points } = await sent();
    for (const { attributes } of [spans[0], points(DURATION)[0]]) {
      expect(attributes['http.response.status_code']).to.equal(101);
    }
  });

  it('pipelined requests keeps each apart, also when the client leaves', async () => {
    let arrived = 0;
    const { port, sent, log } = await startApp({}, () => new Promise(() => arrived++));
    const { socket } = await connect(port, 'GET / HTTP/1.1\r\nHost: a\r\n\r\n'.repeat(3));
    await until(() => arrived === 3);
    socket.destroy();
    await log.exchange(2);
    const { spans, logs } = await sent();
    const ids = (all) => all.map((each) => `${each.spanId} ${each.attributes.requestId}`);
    expect(ids(logs)).to.have.members(ids(spans)).and.length(3);
  });

  it('a mounted app has one span, with its secret parameter masked', async () => {
    const router = new Router().get('/reset/:token', answer);
    const inner = new Koa().use(tracing()).use(router.routes());
    const { url, sent } = await startApp({}, mount('/api', inner));
    await send(`${url}/api/reset/${SECRET}`);
    const { spans, text } = await sent();
    expect(spans.map((span) => [span.name, span.attributes['url.path']])).to.eql([
      ['GET /api/reset/:token', '/api/reset/[REDACTED]'],
    ]);
    expect(spans[0].attributes['http.route']).to.equal('/api/reset/:token');
    expect(text).not.to.include(SECRET);
  });
});

describe('a request that calls back another', () => {
  useTelemetry();

  /** `/first` waits until `/second` runs what `prepare` gave. */
  function pool(prepare) {
    const waiting = [];
    const middleware = async (ctx) => {
      if (ctx.path === '/second') waiting[0]();
      else await new Promise((resolve) => waiting.push(resolveAfter(prepare(ctx), resolve)));
      answer(ctx);
    };
    async function run(url) {
      const first = send(`${url}/first`, { headers: { 'x-request-id': 'first' } });
      await until(() => waiting.length);
      await send(`${url}/second`, { headers: { 'x-request-id': 'second' } });
      await first;
    }
    return { middleware, run };
  }
  const resolveAfter = (work, resolve) => () => resolve(work());
  const firstOf = (spans) => spans.find((span) => span.attributes.requestId === 'first');

  it("leaves its span off that one's record of another source", async () => {
    const { middleware, run } = pool(() => bindContext(() => emit({ body: 'pooled' })));
    const { url, sent } = await startApp({}, middleware);
    await run(url);
    const { logs, spans } = await sent();
    expect(logs[0].attributes.requestId).to.equal('first');
    expect(logs[0]).to.include({ body: 'pooled', spanId: firstOf(spans).spanId });
  });

  it("leaves its ids off a record that names that one's context", async () => {
    const { middleware, run } = pool(() => {
      const record = { body: 'named', context: context.active() };
      return () => emit(record);
    });
    const { url, sent } = await startApp({}, middleware);
    await run(url);
    const { logs, spans } = await sent();
    expect(logs[0]).to.include({ body: 'named', spanId: firstOf(spans).spanId });
    expect(logs[0].attributes).to.eql({});
  });

  it('leaves its span off the line of one that tracing() does not see', async () => {
    await startSending();
    const log = memoryLog();
    const { middleware, run } = pool((ctx) => () => ctx.log.info('pooled'));
    const traced = tracing();
    const { url } = await serve(
      httpLogger({ logger: createLogger(log) }),
      (ctx, next) => (ctx.path === '/second' ? traced(ctx, next) : next()),
      middleware,
    );
    await run(url);
    expect(log.lines[0]).to.include({ requestId: 'first' }).and.not.have.property('trace_id');
  });
});
