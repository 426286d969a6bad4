// These also run on old versions of the SDK, and so use only what all of them have.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { createFetch, httpLogger } from '@koa-lantern/logging';
import { RedactingSpanProcessor, tracing } from '@koa-lantern/otel';
import { lantern } from '@koa-lantern/preset';
import Router from '@koa/router';
import { expect } from 'chai';
import { startCollector } from '../../../test/support/collector.js';
import { send, serve, until } from '../../../test/support/http.js';
import { itFrom } from '../../../test/support/versions.js';
import { memoryLog, memoryLogger } from '../../logging/test/support.js';
import {
  answer,
  SECRET,
  start,
  startScript,
  TRACE_ID,
  TRACEPARENT,
  useTelemetry,
} from './support.js';

const require = createRequire(import.meta.url);
const api = require('@opentelemetry/api');
const { logs } = require('@opentelemetry/api-logs');
const { AsyncLocalStorageContextManager } = require('@opentelemetry/context-async-hooks');
const { B3Propagator } = require('@opentelemetry/propagator-b3');
const { MetricReader } = require('@opentelemetry/sdk-metrics');
const { NodeSDK } = require('@opentelemetry/sdk-node');

/** `startTelemetry` cannot set up an SDK from the packages that older ones bring. */
const itBesideOurs = itFrom('@opentelemetry/sdk-node', '0.221.0');

const stoppers = [];
const parentOf = (span) => span.parentSpanContext?.spanId ?? span.parentSpanId;

/** A NodeSDK that keeps in memory what it gets of `signals`. */
function startSdk(options = {}, signals = ['traces', 'metrics', 'logs']) {
  const got = { spans: [], records: [], calls: [] };
  const note = (call) => async () => void got.calls.push(call);
  const ends = (signal) => ({
    forceFlush: note(`flush ${signal}`),
    shutdown: note(`stop ${signal}`),
  });
  const redacting = new RedactingSpanProcessor();
  const spanProcessor = {
    onStart: (span) => redacting.onStart(span),
    onEnd: (span) => (redacting.onEnd(span), got.spans.push(span)),
    ...ends('traces'),
  };
  const logRecordProcessor = { onEmit: (record) => got.records.push(record), ...ends('logs') };
  const metricReader = Object.assign(new MetricReader(), {
    onForceFlush: note('flush metrics'),
    onShutdown: note('stop metrics'),
  });

  // With no exporter in its options, it would send to localhost.
  const names = ['TRACES', 'METRICS', 'LOGS'].map((signal) => `OTEL_${signal}_EXPORTER`);
  for (const name of names) process.env[name] = 'none';
  const sdk = new NodeSDK({
    autoDetectResources: false,
    ...(signals.includes('traces') && { spanProcessor, spanProcessors: [spanProcessor] }),
    ...(signals.includes('metrics') && { metricReader, metricReaders: [metricReader] }),
    ...(signals.includes('logs') && {
      logRecordProcessor,
      logRecordProcessors: [logRecordProcessor],
    }),
    ...options,
  });
  sdk.start();
  for (const name of names) delete process.env[name];
  stoppers.push(() => sdk.shutdown());

  async function metricNames() {
    const { scopeMetrics } = (await metricReader.collect()).resourceMetrics;
    return scopeMetrics.flatMap(({ metrics }) => metrics.map((each) => each.descriptor.name));
  }
  return { ...got, sdk, metricNames };
}

function mountPreset(options) {
  const log = memoryLog();
  const stack = lantern({ destination: log, ...options });
  stoppers.unshift(() => stack.telemetry?.shutdown());
  return { stack, log };
}

/** Sends one request, whose handler calls another server. Gives the headers that this one got. */
async function callThrough({ stack, log }, headers) {
  const callee = await serve((ctx) => void (ctx.body = ctx.headers));
  const { url } = await serve(stack, async (ctx) => {
    ctx.body = await (await createFetch()(callee.url)).json();
  });
  const reply = await send(`${url}/orders?password=${SECRET}`, { headers });
  // The first is that of the call.
  await log.exchange(1);
  return reply.json();
}

function unregisterAll() {
  const registries = [api.trace, api.metrics, api.propagation, api.context, api.logs, logs];
  for (const registry of registries) registry?.disable();
}

describe("beside an app's own SDK", () => {
  useTelemetry();
  beforeEach(unregisterAll);
  afterEach(async () => {
    for (const stop of stoppers.splice(0)) await stop();
    unregisterAll();
  });

  for (const order of ['before', 'after']) {
    const test = order === 'before' ? it : itBesideOurs;
    function startBoth(options, signals) {
      const early = order === 'before' && startSdk(options, signals);
      const preset = mountPreset({ telemetry: true });
      return { preset, own: early || startSdk(options, signals) };
    }

    test(`all signals go to an SDK that starts ${order} ours`, async () => {
      const collector = await startCollector();
      process.env.OTEL_EXPORTER_OTLP_ENDPOINT = collector.url;
      const { preset, own } = startBoth();
      const { traceparent } = await callThrough(preset, { traceparent: TRACEPARENT });
      await preset.stack.telemetry.flush();

      const [client, server] = own.spans;
      expect(own.spans.map(({ kind }) => kind)).to.eql([api.SpanKind.CLIENT, api.SpanKind.SERVER]);
      expect(traceparent).to.equal(`00-${TRACE_ID}-${client.spanContext().spanId}-01`);
      expect(parentOf(client)).to.equal(server.spanContext().spanId);
      const record = own.records.find(({ attributes }) => attributes['url.path'] === '/orders');
      expect(record.spanContext.spanId).to.equal(server.spanContext().spanId);
      expect(record.attributes['url.query']).to.equal('password=[REDACTED]');
      expect(await own.metricNames()).to.include('http.server.request.duration');
      expect(collector.requests).to.eql([]);
    });

    test(`the propagator and context manager of an SDK that starts ${order} ours are used`, async () => {
      const contextManager = new AsyncLocalStorageContextManager();
      const { preset } = startBoth({ contextManager, textMapPropagator: new B3Propagator() });
      const headers = await callThrough(preset, { b3: `${TRACE_ID}-00f067aa0ba902b7-1` });
      expect(headers).not.to.have.property('traceparent');
      expect(headers.b3).to.include(TRACE_ID);
      const marked = api.ROOT_CONTEXT.setValue(Symbol(), true);
      expect(api.context.with(marked, () => contextManager.active())).to.equal(marked);
    });

    test(`our shutdown flushes an SDK that starts ${order} ours, and leaves it working`, async () => {
      const { preset, own } = startBoth();
      expect(await preset.stack.telemetry.shutdown()).to.equal(true);
      expect(own.calls).to.have.members(['flush traces', 'flush metrics', 'flush logs']);
      api.trace.getTracer('app').startSpan('later').end();
      api.metrics.getMeter('app').createCounter('later').add(1);
      (api.logs ?? logs).getLogger('app').emit({ body: 'later' });
      const got = [own.spans[0].name, own.records[0].body, ...(await own.metricNames())];
      expect(got).to.eql(['later', 'later', 'later']);
      expect(api.propagation.fields()).to.include('traceparent');
    });

    itBesideOurs(`we send the signals that an SDK that starts ${order} ours leaves`, async () => {
      const collector = await startCollector();
      process.env.OTEL_EXPORTER_OTLP_ENDPOINT = collector.url;
      const { preset, own } = startBoth({}, ['traces']);
      await callThrough(preset);
      await preset.stack.telemetry.flush();
      expect([own.spans.length, collector.spans.length]).to.eql([2, 0]);
      expect(collector.logs.at(-1).spanId).to.equal(own.spans[1].spanContext().spanId);
      expect(collector.points('http.server.request.duration')).to.have.length(1);
    });
  }

  itBesideOurs('a later SDK gets the lines, also when we had nowhere to send them', () => {
    start();
    const own = startSdk();
    memoryLogger().logger.info('a line');
    expect(own.records.map(({ body }) => body)).to.eql(['a line']);
  });

  itBesideOurs('a tracer and a logger that were taken early work for a later SDK', async () => {
    start({ exporter: 'console', metrics: false });
    const [tracer, logger] = [api.trace.getTracer('app'), logs.getLogger('app')];
    const own = startSdk();
    tracer.startActiveSpan('early', (span) => span.end());
    logger.emit({ body: 'early' });
    expect([own.spans[0].name, own.records[0].body]).to.eql(['early', 'early']);
  });

  itBesideOurs('a meter that was taken early is still exported, and nothing else', async () => {
    const collector = await startCollector();
    process.env.OTEL_EXPORTER_OTLP_ENDPOINT = collector.url;
    const telemetry = start();
    const counter = api.metrics.getMeter('app').createCounter('early');
    startSdk();
    counter.add(1);
    await telemetry.flush();
    expect(collector.points('early')).to.have.length(1);
    expect(collector.points('otel.sdk.processor.span.queue.capacity')).to.eql([]);
  });

  itBesideOurs('an endpoint among the options keeps our signals going there', async () => {
    const collector = await startCollector();
    const own = startSdk();
    const preset = mountPreset({ telemetry: { endpoint: collector.url } });
    await callThrough(preset);
    await preset.stack.telemetry.shutdown();
    expect([collector.spans.length, own.spans, own.calls]).to.eql([2, [], []]);
  });

  it('a signal that is off does not go to it', async () => {
    const own = startSdk();
    await callThrough(mountPreset({ telemetry: { logs: false, metrics: false } }));
    expect([own.spans.length, own.records, await own.metricNames()]).to.eql([2, [], []]);
  });

  it('options that cannot apply to it give a warning', async () => {
    startSdk();
    const warned = once(process, 'warning');
    start({ sampleRate: 0.5 });
    expect((await warned)[0].message).to.include('do not apply to them: sampleRate.');
  });

  it('our shutdown may come after its own', async () => {
    const { sdk } = startSdk();
    const telemetry = start();
    await sdk.shutdown();
    expect(await telemetry.shutdown()).to.equal(true);
  });

  for (const given of [{}, true]) {
    it(`lantern({ tracing: ${JSON.stringify(given)} }) uses it, and starts nothing`, async () => {
      const preset = mountPreset({ tracing: given });
      const own = startSdk();
      await callThrough(preset);
      const ids = own.spans.map((span) => span.spanContext().spanId);
      expect(preset.log.exchanges().map(({ span_id }) => span_id)).to.eql(ids);
      expect(await own.metricNames()).to.include('http.server.request.duration');
      expect([preset.stack.telemetry, own.records]).to.eql([undefined, []]);
    });
  }

  it('OTEL_PROPAGATORS=none holds for tracing() alone', async () => {
    process.env.OTEL_PROPAGATORS = 'none';
    startSdk();
    expect(await callThrough(mountPreset({ tracing: true }))).not.to.have.property('traceparent');
  });

  describe('RedactingSpanProcessor', () => {
    /** Gives the name and attributes of a span that is made once the routes are known. */
    async function mask(name, attributes) {
      const { spans } = startSdk();
      const router = new Router().get(['/reset/:token', '/files/*token', '/'], (ctx) => {
        api.trace.getTracer('library').startSpan(name, { attributes }).end();
        answer(ctx);
      });
      await send(
        (await serve(tracing(), httpLogger({ logger: memoryLogger().logger }), router.routes()))
          .url,
      );
      return [spans[0].name, spans[0].attributes];
    }

    for (const route of [
      ...['/reset/:token', '/reset/:token/confirm', '/reset/:token?', '/reset/:token(\\d+)'],
      ...['/reset/{token}', '/reset/:token.:format', '/files/*token', '/files/*token/raw'],
    ]) {
      it(`keeps the template ${route}`, async () => {
        const attributes = { 'http.route': route, 'url.template': route };
        expect(await mask(`GET ${route}`, attributes)).to.eql([`GET ${route}`, attributes]);
      });
    }

    for (const path of [
      ...[`/reset/${SECRET}`, `/reset/${SECRET}/:step`, `/reset/123:${SECRET}`],
      ...[`/reset/:token?password=${SECRET}`, `/files/a/${SECRET}/:name`],
    ]) {
      it(`masks ${path}, which is none`, async () => {
        const masked = JSON.stringify(await mask(`GET ${path}`, { 'http.route': path }));
        expect(masked).to.include('[REDACTED]').and.not.include(SECRET);
      });
    }
  });

  it('with instrumentation-koa, the exchange line names the server span', async () => {
    const script = startScript(
      `import { createRequire } from 'node:module';
      import { httpLogger } from '@koa-lantern/logging';
      import { RedactingSpanProcessor, startTelemetry, tracing } from '@koa-lantern/otel';
      const require = createRequire(process.cwd() + '/');
      const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
      const { KoaInstrumentation } = require('@opentelemetry/instrumentation-koa');
      const { NodeSDK } = require('@opentelemetry/sdk-node');
      const spanProcessor = new RedactingSpanProcessor();
      const mask = spanProcessor.onEnd.bind(spanProcessor);
      spanProcessor.onEnd = (span) => {
        mask(span);
        const { name, attributes, parentSpanId, parentSpanContext } = span;
        const parent = parentSpanContext?.spanId ?? parentSpanId;
        console.log(JSON.stringify({ name, attributes, parent, id: span.spanContext().spanId }));
      };
      new NodeSDK({
        autoDetectResources: false,
        spanProcessor,
        spanProcessors: [spanProcessor],
        instrumentations: [new HttpInstrumentation(), new KoaInstrumentation()],
      }).start();
      startTelemetry();
      require('http');
      const Koa = require('koa');
      const { default: Router } = await import('@koa/router');
      for (const first of [[tracing()], []]) {
        const router = new Router().get('/reset/:token', (ctx) => {
          ctx.log.info('inside');
          ctx.body = 'ok';
        });
        const app = new Koa();
        for (const each of [...first, httpLogger(), router.routes()]) app.use(each);
        const server = app.listen(0, '127.0.0.1', () => console.error('port', server.address().port));
      }`,
      { OTEL_METRICS_EXPORTER: 'none', OTEL_LOGS_EXPORTER: 'none' },
    );
    const [, ...ports] = await until(() => /port (\d+)\nport (\d+)/.exec(script.stderr));
    for (const port of ports) {
      const earlier = script.lines().length;
      const find = (test) => until(() => script.lines().slice(earlier).find(test));
      await send(`http://127.0.0.1:${port}/reset/${SECRET}`);
      const line = await find(({ res }) => res);
      const server = await find(({ name }) => name === 'GET /reset/:token');
      const route = await find(({ name }) => name === 'router - /reset/:token');
      const logger = await find(({ name }) => name === 'middleware - httpLogger');
      expect(line.span_id).to.equal(server.id);
      expect((await find(({ msg }) => msg === 'inside')).span_id).to.equal(route.id);
      for (const { attributes } of [server, route]) {
        expect(attributes['http.route']).to.equal('/reset/:token');
      }
      expect(route.attributes['koa.name']).to.equal('/reset/:token');
      const above =
        port === ports[0] ? await find(({ name }) => name === 'middleware - tracing') : server;
      expect(logger.parent).to.equal(above.id);
    }
    expect(script.stdout).not.to.include(SECRET);
  });
});
