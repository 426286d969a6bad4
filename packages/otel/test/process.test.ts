import { expect } from 'chai';
import { KIND, startCollector } from '../../../test/support/collector.js';
import { send, until } from '../../../test/support/http.js';
import { SECRET, startScript, TRACE_ID, TRACEPARENT } from './support.js';

const IMPORTS = `
  import { createFetch, createLogger, httpLogger } from '@koa-lantern/logging';
  import { startTelemetry, tracing } from '@koa-lantern/otel';
  import { trace } from '@opentelemetry/api';`;

const APP = `
  const { default: Koa } = await import('koa');
  const { default: Router } = await import('@koa/router');
  const router = new Router().get('/reset/:token', (ctx) => void (ctx.body = 'ok'));
  const app = new Koa().use(tracing({ headers: ['x-tenant'] })).use(httpLogger()).use(router.routes());
  const server = app.listen(0, '127.0.0.1', () => console.error('port', server.address().port));`;

async function startServer(code, collector) {
  const server = startScript(IMPORTS + code, { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url });
  const [, port] = await until(() => /port (\d+)/.exec(server.stderr));
  return Object.assign(server, { url: `http://127.0.0.1:${port}` });
}

describe('a process with telemetry', () => {
  const SCRIPT = `${IMPORTS}
    startTelemetry();
    trace.getTracer('script').startActiveSpan('work', (span) => {
      createLogger().info('in a span');
      span.end();
    });`;

  it("exports a script's log call once, with its trace id, and ends by itself", async () => {
    const collector = await startCollector();
    const script = startScript(SCRIPT, { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url });
    expect([await script.exited, script.stderr]).to.eql([0, '']);
    const [{ traceId, spanId }] = collector.spans;
    expect(collector.logs).to.have.length(1);
    expect(collector.logs[0]).to.include({ body: 'in a span', traceId, spanId });
    expect(script.lines()[0]).to.include({ trace_id: traceId, span_id: spanId });
  });

  it('opens no socket and loads no exporter with no endpoint, and still has trace ids', async () => {
    // The spy refuses the connection, so that a fault here sends nothing to the default port.
    const script = startScript(
      `import net from 'node:net';
      import { createRequire } from 'node:module';
      net.Socket.prototype.connect = () => { console.error('connect'); process.exit(1); };
      process.on('exit', () => console.error(Object.keys(createRequire(process.cwd() + '/').cache).join()));
      ${SCRIPT}`,
      { OTEL_TRACES_EXPORTER: 'otlp' },
    );
    expect(await script.exited).to.equal(0);
    expect(script.stderr)
      .to.include('sdk-trace')
      .and.not.match(/exporter-|sdk-logs|sdk-metrics/);
    expect(script.lines()[0].trace_id).to.match(/^[\da-f]{32}$/);
  });

  it('prints all three signals with the console exporter', async () => {
    const script = startScript(`${IMPORTS}
      import { metrics } from '@opentelemetry/api';
      startTelemetry({ exporter: 'console' });
      trace.getTracer('script').startSpan('a span').end();
      metrics.getMeter('script').createCounter('a.counter').add(1);
      createLogger({ write() {} }).info({ password: '${SECRET}' }, 'a line');`);
    expect(await script.exited).to.equal(0);
    expect(script.stdout)
      .to.include("'a span'")
      .and.include("'a.counter'")
      .and.include("'a line'")
      .and.not.include(SECRET);
  });

  it('flushes on SIGTERM, and then ends by that signal, if the app has no handler', async () => {
    const collector = await startCollector();
    const server = await startServer(`startTelemetry(); ${APP}`, collector);
    await Promise.all(Array.from({ length: 50 }, () => send(server.url)));
    server.child.kill('SIGTERM');
    await server.exited;
    expect(server.child.signalCode).to.equal('SIGTERM');
    expect([collector.spans, collector.logs, server.lines()].map((each) => each.length)).to.eql([
      50, 50, 50,
    ]);
    expect(collector.points('http.server.request.duration')[0].count).to.equal(50);
    // These lines were made in batches, each of which began in some other request's context.
    const requestOf = new Map(
      collector.spans.map((span) => [span.spanId, span.attributes.requestId]),
    );
    for (const line of server.lines()) expect(requestOf.get(line.span_id)).to.equal(line.requestId);
  });

  it('leaves the end to an app that handles SIGTERM, and sends what it logs until then', async () => {
    const collector = await startCollector();
    const server = await startServer(
      `process.once('SIGTERM', () => setTimeout(() => (createLogger().info('goodbye'), server.close()), 300));
      startTelemetry(); ${APP}`,
      collector,
    );
    server.child.kill('SIGTERM');
    expect(await server.exited).to.equal(0);
    expect(collector.logs.map((record) => record.body)).to.eql(['goodbye']);
  });

  it('enriches and masks the span of an HTTP instrumentation, and makes no second one', async () => {
    const collector = await startCollector();
    const server = await startServer(
      `import { createRequire } from 'node:module';
      import { HttpInstrumentation } from '@opentelemetry/instrumentation-http';
      startTelemetry();
      new HttpInstrumentation();
      createRequire(process.cwd() + '/')('http');
      ${APP}`,
      collector,
    );
    const headers = { traceparent: TRACEPARENT, 'x-tenant': 't1', 'x-request-id': 'r1' };
    await send(`${server.url}/reset/${SECRET}?password=${SECRET}`, { headers });
    await until(() => server.lines().length);
    server.child.kill('SIGTERM');
    await server.exited;
    expect(collector.spans).to.have.length(1);
    const [span] = collector.spans;
    expect(span).to.include({ name: 'GET /reset/:token', kind: KIND.server, traceId: TRACE_ID });
    expect(span.scope).to.equal('@opentelemetry/instrumentation-http');
    expect(span.attributes).to.deep.include({
      requestId: 'r1',
      'url.path': '/reset/[REDACTED]',
      'http.request.header.x-tenant': ['t1'],
    });
    expect(server.lines()[0].span_id).to.equal(span.spanId);
    const durations = collector.points('http.server.request.duration');
    expect(durations.map((point) => [point.count, point.attributes['http.route']])).to.eql([
      [1, '/reset/:token'],
    ]);
    expect(collector.text).not.to.include(SECRET);
  });

  it('is not loaded by the other packages', async () => {
    const names = ['context', 'culture', 'enrich', 'errors', 'logging', 'scope', 'validate'];
    const script = startScript(`
      import { createRequire } from 'node:module';
      ${names.map((name) => `import 'koa-lantern/${name}';`).join('')}
      console.log(Object.keys(createRequire(process.cwd() + '/').cache).join());`);
    expect(await script.exited).to.equal(0);
    expect(script.stdout).to.include('pino').and.not.include('opentelemetry');
  });
});
