import { createFetch } from '@koa-lantern/logging';
import { createRedactor } from '@koa-lantern/redact';
import { drainTasks, requestScope, runLater } from '@koa-lantern/scope';
import { trace } from '@opentelemetry/api';
import { createContainer } from 'awilix';
import { expect } from 'chai';
import { ERROR, KIND } from '../../../test/support/collector.js';
import { listen, send, until } from '../../../test/support/http.js';
import { freePort } from '../../../test/packaging/support.js';
import { SECRET, startApp, startSending, TRACE_ID, TRACEPARENT, useTelemetry } from './support.js';

async function startUpstream() {
  const seen = [];
  const upstream = await listen((req, res) => {
    seen.push(req.headers);
    if (req.url === '/silent') return;
    res.writeHead(Number(req.headers['x-status'] ?? 200), { location: req.headers['x-to'] ?? '/' });
    res.end();
  });
  return { ...upstream, seen };
}

describe('the spans of createFetch', () => {
  useTelemetry();

  it('are children of the request, and are what the next service continues', async () => {
    const upstream = await startUpstream();
    const fetch = createFetch();
    const { url, sent, log } = await startApp({}, async (ctx) => {
      ctx.body = await (await fetch(`${upstream.url}/stock?token=${SECRET}`)).text();
    });
    await send(url, {
      headers: { traceparent: TRACEPARENT, tracestate: 'shop=1', baggage: 'plan=free' },
    });
    const { spans, logs, text } = await sent();
    const [client, server] = spans;
    expect(client).to.include({ name: 'GET', kind: KIND.client, parentSpanId: server.spanId });
    expect(client.attributes).to.eql({
      'http.request.method': 'GET',
      'server.address': '127.0.0.1',
      'server.port': upstream.port,
      'url.full': `${upstream.url}/stock?token=[REDACTED]`,
      'http.response.status_code': 200,
    });
    expect(upstream.seen[0]).to.include({
      traceparent: `00-${TRACE_ID}-${client.spanId}-01`,
      tracestate: 'shop=1',
      baggage: 'plan=free',
    });
    expect(log.lines.map((line) => line.span_id)).to.eql([client.spanId, server.spanId]);
    expect(logs[0].attributes).to.include(client.attributes);
    expect(text).not.to.include(SECRET);
  });

  it('drop a tracestate that comes with no traceparent', async () => {
    const upstream = await startUpstream();
    await startSending();
    await createFetch()(upstream.url, { headers: { tracestate: 'old=1' } });
    expect(upstream.seen[0]).to.include.keys('traceparent').and.not.have.property('tracestate');
  });

  it("send no trace header past `hosts`, also by redirect, and keep the caller's own", async () => {
    const [listed, other] = [await startUpstream(), await startUpstream()];
    const { sent } = await startSending();
    const fetch = createFetch({ hosts: [`127.0.0.1:${listed.port}`] });
    await fetch(other.url);
    await fetch(listed.url, { headers: { traceparent: TRACEPARENT } });
    const redirecting = await listen((_req, res) =>
      res.writeHead(302, { location: other.url }).end(),
    );
    await createFetch({ hosts: [`127.0.0.1:${redirecting.port}`] })(redirecting.url);
    expect(other.seen.map((headers) => headers.traceparent)).to.eql([undefined, undefined]);
    expect(listed.seen[0].traceparent).to.equal(TRACEPARENT);
    expect((await sent()).spans).to.have.length(3);
  });

  it('fail for a 4xx, a refused connection and a time-out, but not for an abort', async () => {
    const upstream = await startUpstream();
    const { sent } = await startSending();
    const fetch = createFetch({ redactor: createRedactor({ keys: ['nationalId'] }) });
    await fetch(`${upstream.url}/?nationalId=${SECRET}`, { headers: { 'x-status': '404' } });
    await fetch(`http://127.0.0.1:${await freePort()}`).catch(() => {});
    await fetch(`${upstream.url}/silent`, { signal: AbortSignal.timeout(20) }).catch(() => {});
    await fetch(upstream.url, { signal: AbortSignal.abort() }).catch(() => {});
    const { spans, text } = await sent();
    expect(spans.map((span) => [span.attributes['error.type'], span.status.code ?? 0])).to.eql([
      ['404', ERROR],
      ['ECONNREFUSED', ERROR],
      ['TimeoutError', ERROR],
      [undefined, 0],
    ]);
    expect(text).not.to.include(SECRET);
  });
});

describe('the spans of runLater', () => {
  useTelemetry();

  it('begin a trace that links to the request, and hold what the task does', async () => {
    const upstream = await startUpstream();
    const container = createContainer();
    const redactor = createRedactor({ keys: ['nationalId'] });
    const { url, sent, log, logger, emitted } = await startApp(
      { logger: { redactor } },
      requestScope(container),
      (ctx) => {
        runLater(async function notify() {
          logger.info('in the task');
          trace.getTracer('app').startSpan('render').end();
          await createFetch()(upstream.url);
          throw new RangeError(`nationalId=${SECRET}`);
        });
        ctx.body = 'ok';
      },
    );
    await send(url);
    await until(() => emitted.length);
    await drainTasks(container);
    const { spans, text } = await sent();
    const [request, call, task] = spans.filter((span) => span.scope === 'koa-lantern');
    const render = spans.find((span) => span.scope === 'app');
    expect(task).to.include({ name: 'task notify', parentSpanId: undefined });
    expect(task.traceId).not.to.equal(request.traceId);
    expect(task.links[0]).to.include({ traceId: request.traceId, spanId: request.spanId });
    expect(task.attributes).to.include({
      requestId: request.attributes.requestId,
      'error.type': 'RangeError',
    });
    expect([render.parentSpanId, call.parentSpanId]).to.eql([task.spanId, task.spanId]);
    expect(log.lines.find((line) => line.msg === 'in the task').span_id).to.equal(task.spanId);
    expect(text).not.to.include(SECRET);
  });
});
