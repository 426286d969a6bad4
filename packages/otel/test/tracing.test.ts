import { Readable } from 'node:stream';
import { bindContext, currentContext } from '@koa-lantern/context';
import { enrich } from '@koa-lantern/enrich';
import { errorHandler } from '@koa-lantern/errors';
import { createLogger, httpLogger } from '@koa-lantern/logging';
import { tracing } from '@koa-lantern/otel';
import { context, ROOT_CONTEXT, trace } from '@opentelemetry/api';
import { expect } from 'chai';
import { ERROR, KIND } from '../../../test/support/collector.js';
import { connect, send, serve, sleep, until } from '../../../test/support/http.js';
import { givingUpOn } from '../../../test/support/koa.js';
import { memoryLog, stderrOf } from '../../logging/test/support.js';
import {
  answer,
  PARENT_ID,
  SECRET,
  startApp,
  startSending,
  TRACE_ID,
  TRACEPARENT,
  useTelemetry,
} from './support.js';

const inSpan = (name, work) =>
  trace.getTracer('app').startActiveSpan(name, async (span) => {
    await work(span);
    span.end();
  });

describe('tracing', () => {
  useTelemetry();

  it("continues the caller's trace with a server span named by method and route", async () => {
    const { url, port, router, sent, log } = await startApp({}, enrich());
    router.get('/orders/:id', async (ctx) => {
      currentContext().user = { id: 'u1' };
      await sleep(20);
      ctx.body = 'ok';
    });
    const reply = await send(`${url}/orders/7?page=2`, { headers: { traceparent: TRACEPARENT } });
    const { spans } = await sent();
    expect(spans).to.have.length(1);
    const [span] = spans;
    expect(span).to.include({
      name: 'GET /orders/:id',
      kind: KIND.server,
      traceId: TRACE_ID,
      parentSpanId: PARENT_ID,
    });
    expect(span.attributes).to.eql({
      'http.request.method': 'GET',
      'http.route': '/orders/:id',
      'http.response.status_code': 200,
      'url.scheme': 'http',
      'url.path': '/orders/7',
      'url.query': 'page=2',
      'network.protocol.version': '1.1',
      'server.address': '127.0.0.1',
      'server.port': port,
      'client.address': '127.0.0.1',
      'user.id': 'u1',
      requestId: reply.headers['x-request-id'],
      correlationId: TRACE_ID,
    });
    const line = await log.exchange();
    expect(line).to.include({ trace_id: TRACE_ID, span_id: span.spanId });
    const [startMs, endMs] = [span.startTimeUnixNano, span.endTimeUnixNano].map((at) => at / 1e6);
    expect(endMs - startMs)
      .to.be.closeTo(line.responseTime, 50)
      .and.above(15);
    expect(endMs).to.be.closeTo(line.time, 1000);
  });

  for (const traceparent of [
    'nonsense',
    `00-${'0'.repeat(32)}-${PARENT_ID}-01`,
    `ff-${TRACE_ID}-${PARENT_ID}-01`,
  ]) {
    it(`begins a new trace for ${traceparent}`, async () => {
      const { url, sent } = await startApp({}, answer);
      await send(url, { headers: { traceparent } });
      const [span] = (await sent()).spans;
      expect(span.traceId)
        .to.match(/^(?!0+$)[\da-f]{32}$/)
        .and.not.equal(TRACE_ID);
      expect(span).to.include({ parentSpanId: undefined, name: 'GET' });
    });
  }

  it('keeps no span that the caller has not sampled, and still puts the ids on lines', async () => {
    const { url, sent, log } = await startApp({}, answer);
    await send(url, { headers: { traceparent: `00-${TRACE_ID}-${PARENT_ID}-00` } });
    expect((await sent()).spans).to.eql([]);
    expect((await log.exchange()).trace_id).to.equal(TRACE_ID);
  });

  it('only links to a caller that it does not trust, also if the predicate throws', async () => {
    const trust = (ctx) => (ctx.path === '/throws' ? ctx.throw(500) : false);
    const { url, sent } = await startApp({ tracing: { trust } }, answer);
    const headers = { traceparent: `00-${TRACE_ID}-${PARENT_ID}-00` };
    await stderrOf(async () => {
      for (const path of ['/', '/throws'])
        expect((await send(url + path, { headers })).status).to.equal(200);
    });
    const { spans } = await sent();
    expect(spans.map((span) => span.links[0].spanId)).to.eql([PARENT_ID, PARENT_ID]);
    expect(spans.map((span) => span.traceId)).not.to.include(TRACE_ID);
  });

  for (const [title, middlewares] of [
    ['with', [errorHandler()]],
    ['without', []],
  ]) {
    it(`fails the span for a 5xx and not for a 4xx, ${title} errorHandler`, async () => {
      const { url, sent } = await startApp({}, ...middlewares, (ctx) => {
        if (ctx.path === '/4') ctx.throw(404);
        throw new RangeError(`password=${SECRET}`, { cause: new Error('the root') });
      });
      await send(`${url}/4`);
      await send(`${url}/5`);
      const { spans, text } = await sent();
      expect(spans.map((span) => [span.status.code ?? 0, span.events.length])).to.eql([
        [0, 0],
        [ERROR, 1],
      ]);
      expect(spans[1].attributes).to.include({
        'error.type': '500',
        'http.response.status_code': 500,
      });
      const { attributes } = spans[1].events[0];
      expect(attributes).to.include({
        'exception.type': 'RangeError',
        'exception.message': 'password=[REDACTED]',
      });
      expect(attributes['exception.stacktrace']).to.include('Caused by: Error: the root');
      expect(text).not.to.include(SECRET);
    });
  }

  it('ends the span with no status and no failure when the client leaves', async () => {
    let arrived = false;
    const { port, sent, log } = await startApp({}, () => new Promise(() => (arrived = true)));
    const { socket } = await connect(port, 'GET / HTTP/1.1\r\nHost: a\r\n\r\n');
    await until(() => arrived);
    socket.destroy();
    const line = await log.exchange();
    const [span] = (await sent()).spans;
    expect(span.spanId).to.equal(line.span_id);
    expect(span.attributes).not.to.have.any.keys('http.response.status_code', 'error.type');
  });

  it('fails the span of a stream that breaks off', async () => {
    async function* rows() {
      yield 'start';
      await sleep(10);
      throw new RangeError('no more');
    }
    const body = Readable.from(rows());
    const { url, sent, log } = await startApp({}, (ctx) => void (ctx.body = body));
    await send(url, { signal: givingUpOn(body) }).catch(() => {});
    await log.exchange();
    const [span] = (await sent()).spans;
    expect(span.attributes).to.include({
      'http.response.status_code': 200,
      'error.type': 'RangeError',
    });
  });

  it('has excluded paths of its own, in which no span is made', async () => {
    const options = { tracing: { excludePaths: ['/health'] }, http: { excludePaths: ['/quiet'] } };
    const { url, sent, log } = await startApp(options, (ctx) => inSpan('work', () => answer(ctx)));
    await send(`${url}/health`, { headers: { traceparent: TRACEPARENT } });
    await send(`${url}/quiet`);
    const { spans } = await sent();
    expect(spans.map((span) => span.attributes['url.path'] ?? span.name)).to.eql([
      'work',
      '/quiet',
    ]);
    expect(log.lines.map((line) => [line.req.url, line.trace_id])).to.eql([['/health', undefined]]);
  });

  it('makes one span when it is mounted twice, below the logger', async () => {
    const { sent } = await startSending();
    const log = memoryLog();
    const { url } = await serve(
      httpLogger({ logger: createLogger(log) }),
      tracing(),
      tracing(),
      answer,
    );
    await send(url);
    expect((await sent()).spans.map((span) => span.spanId)).to.eql([
      (await log.exchange()).span_id,
    ]);
  });

  it('gives each line the span that it was written in, also where OpenTelemetry loses it', async () => {
    const pool = [];
    const { url, sent, log, logger } = await startApp({}, async (ctx) => {
      await inSpan('inner', () => logger.info('inner'));
      await context.with(ROOT_CONTEXT, () => inSpan('apart', () => logger.info('apart')));
      // The second request calls both back, in its own context.
      await new Promise((resolve) => {
        pool.push(bindContext(() => resolve(logger.info('pooled'))));
        if (pool.length === 2) pool.forEach((callback) => callback());
      });
      ctx.res.once('close', () => logger.info('closed'));
      ctx.body = Readable.from(
        (function* () {
          logger.info('streamed');
          yield 'x';
        })(),
      );
    });
    const headers = { traceparent: TRACEPARENT };
    await Promise.all([send(url, { headers }), send(url, { headers })]);
    await log.exchange(1);
    const { spans } = await sent();
    expect(log.lines).to.have.length(12);
    for (const line of log.lines) {
      const span = spans.find((each) => each.spanId === line.span_id);
      if (['inner', 'apart'].includes(line.msg)) expect(span.name).to.equal(line.msg);
      else expect(span.attributes.requestId, line.msg).to.equal(line.requestId);
    }
  });

  it('gives a span that starts in a bound callback its own request as the parent', async () => {
    const pool = [];
    const { url, sent } = await startApp({}, async (ctx) => {
      await new Promise((resolve) => {
        pool.push(bindContext(() => resolve(inSpan(ctx.path, () => answer(ctx)))));
        if (pool.length === 2) pool.forEach((callback) => callback());
      });
    });
    await Promise.all([send(`${url}/a`), send(`${url}/b`)]);
    const { spans } = await sent();
    for (const path of ['/a', '/b']) {
      const request = spans.find((span) => span.attributes['url.path'] === path);
      expect(spans.find((span) => span.name === path).parentSpanId).to.equal(request.spanId);
    }
  });

  it('takes nothing from a span that was open when the server began to listen', async () => {
    const { sent } = await startSending();
    let url;
    await inSpan('start-up', async () => ({ url } = await serve(tracing(), answer)));
    await send(url);
    const [startUp, request] = (await sent()).spans;
    expect(request.traceId).not.to.equal(startUp.traceId);
  });
});
