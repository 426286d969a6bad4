import { createFetch, createLogger, httpLogger } from '@koa-lantern/logging';
import { EnrichingLogProcessor, RedactingSpanProcessor, tracing } from '@koa-lantern/otel';
import { trace } from '@opentelemetry/api';
import { OTLPLogExporter } from '@opentelemetry/exporter-logs-otlp-http';
import { OTLPMetricExporter } from '@opentelemetry/exporter-metrics-otlp-http';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { BatchLogRecordProcessor, LoggerProvider } from '@opentelemetry/sdk-logs';
import { MeterProvider, PeriodicExportingMetricReader } from '@opentelemetry/sdk-metrics';
import { BatchSpanProcessor, TracerProvider } from '@opentelemetry/sdk-trace';
import { expect } from 'chai';
import { startCollector } from '../../../test/support/collector.js';
import { send, serve, sleep, until } from '../../../test/support/http.js';
import { memoryLog, memoryLogger } from '../../logging/test/support.js';
import {
  answer,
  SECRET,
  start,
  startApp,
  startScript,
  startSending,
  TRACE_ID,
  TRACEPARENT,
  useTelemetry,
} from './support.js';

/** Starts telemetry, and has it send all that one request gives. */
async function sendOne(options, headers) {
  const telemetry = start(options);
  const { logger, log } = memoryLogger();
  const { url } = await serve(tracing(), httpLogger({ logger }), answer);
  await send(url, { headers });
  expect(await telemetry.flush()).to.equal(true);
  return log.exchange();
}

const pathsOf = (collector) => collector.requests.map((request) => request.url).sort();

describe('startTelemetry', () => {
  useTelemetry();

  it('names the service; options beat variables, and the resource is masked', async () => {
    process.env.OTEL_SERVICE_NAME = 'from-variable';
    process.env.OTEL_RESOURCE_ATTRIBUTES = `service.version=0,zone=a%20b,api.token=${SECRET}`;
    const { sent } = await startSending({
      serviceNamespace: 'retail',
      serviceVersion: '1.2.3',
      resourceAttributes: { tier: 1 },
    });
    memoryLogger().logger.info('x');
    const [{ resource }] = (await sent()).logs;
    expect(resource).to.include({
      ...{ 'service.name': 'shop', 'service.namespace': 'retail', 'service.version': '1.2.3' },
      ...{ zone: 'a b', tier: 1, 'api.token': '[REDACTED]', 'process.pid': process.pid },
    });
    expect(resource)
      .to.include.keys('host.name', 'service.instance.id')
      .and.not.any.keys('process.command_args');
  });

  it('takes all from the standard variables', async () => {
    const [general, own] = [await startCollector(), await startCollector()];
    Object.assign(process.env, {
      OTEL_SERVICE_NAME: 'from-variable',
      OTEL_EXPORTER_OTLP_ENDPOINT: ` ${general.url}/base/ `,
      OTEL_EXPORTER_OTLP_LOGS_ENDPOINT: `${own.url}/my/logs`,
      OTEL_EXPORTER_OTLP_LOGS_PROTOCOL: 'HTTP/JSON',
      OTEL_EXPORTER_OTLP_HEADERS: 'x-team=a',
      OTEL_EXPORTER_OTLP_COMPRESSION: 'gzip',
      OTEL_METRICS_EXPORTER: 'none',
      OTEL_TRACES_EXPORTER: '',
    });
    await sendOne();
    expect([pathsOf(general), pathsOf(own)]).to.eql([['/base/v1/traces'], ['/my/logs']]);
    expect(general.requests[0].headers).to.include({
      'x-team': 'a',
      'content-encoding': 'gzip',
      'content-type': 'application/x-protobuf',
    });
    expect(own.requests[0].headers['content-type']).to.equal('application/json');
    expect([general.spans[0].service, own.logs[0].service]).to.eql([
      'from-variable',
      'from-variable',
    ]);
  });

  it('sends on the schedule that the variables set', async () => {
    for (const name of ['BSP_SCHEDULE_DELAY', 'BLRP_SCHEDULE_DELAY', 'METRIC_EXPORT_INTERVAL'])
      process.env[`OTEL_${name}`] = '50';
    const { url, collector } = await startApp({}, answer);
    await send(url);
    const { spans, logs, points } = collector;
    await until(() => spans.length && logs.length && points('http.server.request.duration').length);
  });

  for (const signal of ['traces', 'metrics', 'logs']) {
    it(`sends the other signals when ${signal} is off`, async () => {
      const collector = await startCollector();
      const line = await sendOne({ endpoint: collector.url, [signal]: false });
      const others = ['logs', 'metrics', 'traces'].filter((each) => each !== signal);
      expect(pathsOf(collector)).to.eql(others.map((each) => `/v1/${each}`));
      expect('trace_id' in line).to.equal(signal !== 'traces');
    });
  }

  it('does nothing under OTEL_SDK_DISABLED', async () => {
    process.env.OTEL_SDK_DISABLED = 'TRUE';
    const collector = await startCollector();
    expect(await sendOne({ endpoint: collector.url })).not.to.have.property('trace_id');
    expect(collector.requests).to.eql([]);
  });

  for (const [sampler, argument, headers, count] of [
    ['always_off', '', { traceparent: TRACEPARENT }, 0],
    ['parentbased_always_off', '', { traceparent: TRACEPARENT }, 1],
    ['traceidratio', '0', { traceparent: TRACEPARENT }, 0],
    ['parentbased_traceidratio', '0', {}, 0],
    ['parentbased_traceidratio', '', {}, 1],
  ]) {
    it(`keeps ${count} spans with ${sampler} ${argument}`, async () => {
      Object.assign(process.env, {
        OTEL_TRACES_SAMPLER: sampler,
        OTEL_TRACES_SAMPLER_ARG: argument,
      });
      const collector = await startCollector();
      await sendOne({ endpoint: collector.url }, headers);
      expect(collector.spans).to.have.length(count);
    });
  }

  it('continues no trace under OTEL_PROPAGATORS=none', async () => {
    process.env.OTEL_PROPAGATORS = 'none';
    expect((await sendOne({}, { traceparent: TRACEPARENT })).trace_id)
      .to.match(/^\w{32}$/)
      .and.not.equal(TRACE_ID);
  });

  for (const [name, value, expected] of [
    ['OTEL_EXPORTER_OTLP_ENDPOINT', `app:${SECRET}@localhost:4318`, 'a URL such as'],
    ['OTEL_EXPORTER_OTLP_TRACES_PROTOCOL', 'grpc', '"http/protobuf" or "http/json"'],
    ['OTEL_LOGS_EXPORTER', 'otlp,zipkin', '"otlp" or "console" or "none"'],
    ['OTEL_BSP_MAX_QUEUE_SIZE', '1e3', 'a whole number'],
    ['OTEL_EXPORTER_OTLP_TIMEOUT', '10s', 'a whole number'],
    ['OTEL_EXPORTER_OTLP_LOGS_COMPRESSION', 'zstd', '"gzip" or "none"'],
    ['OTEL_EXPORTER_OTLP_CLIENT_KEY', 'no-such-file.pem', 'the path of a file'],
    ['OTEL_TRACES_SAMPLER_ARG', '50%', 'a number from 0 to 1'],
  ]) {
    it(`stops at a bad ${name}, without quoting it`, async () => {
      const collector = await startCollector();
      const valid = {
        OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
        OTEL_TRACES_SAMPLER: 'traceidratio',
      };
      Object.assign(process.env, valid, { [name]: value });
      expect(start)
        .to.throw(`${name} must be ${expected}`)
        .with.property('message')
        .that.does.not.include(value);
    });
  }

  it('warns of resource attributes that it cannot read, without quoting them', async () => {
    const code = "import('@koa-lantern/otel').then((otel) => otel.startTelemetry())";
    const [bad, good] = [`zone=a,sig=${SECRET}==`, 'a%20b=c, empty=,'].map((list) =>
      startScript(code, { OTEL_RESOURCE_ATTRIBUTES: list }),
    );
    expect([await bad.exited, await good.exited, good.stderr]).to.eql([0, 0, '']);
    expect(bad.stderr).to.include('OTEL_RESOURCE_ATTRIBUTES').and.not.include(SECRET);
  });

  it("shows the app's own sampler the method, the scheme and the masked path", async () => {
    let seen;
    const shouldSample = (...args) => ((seen = args[4]), { decision: 0 });
    start({ tracerProvider: new TracerProvider({ sampler: { shouldSample } }) });
    const { url } = await serve(tracing(), answer);
    await send(`${url}/a;password=${SECRET}`);
    expect(seen).to.eql({
      'http.request.method': 'GET',
      'url.scheme': 'http',
      'url.path': '/a;password=[REDACTED]',
    });
  });

  it('leaves nothing running when it fails half way', async () => {
    const collector = await startCollector();
    Object.assign(process.env, {
      OTEL_METRIC_EXPORT_INTERVAL: '10',
      OTEL_BLRP_MAX_QUEUE_SIZE: 'many',
    });
    expect(() => start({ endpoint: collector.url })).to.throw('OTEL_BLRP_MAX_QUEUE_SIZE');
    await sleep(200);
    expect(collector.requests).to.eql([]);
  });

  it('lets OTEL_INSTRUMENTATION_HTTP_KNOWN_METHODS replace the known methods', async () => {
    process.env.OTEL_INSTRUMENTATION_HTTP_KNOWN_METHODS = 'PROPFIND, get';
    const { url, sent } = await startApp({}, answer);
    await send(url, { method: 'PROPFIND' });
    await send(url);
    const { spans, logs, points } = await sent();
    expect(spans.map((span) => span.name)).to.eql(['PROPFIND', 'HTTP']);
    for (const items of [spans, logs, points('http.server.request.duration')]) {
      const methods = items.map(({ attributes }) => attributes['http.request.method']);
      expect(methods).to.eql(['PROPFIND', '_OTHER']);
    }
  });

  it('brings to life a tracer that was taken before the start', async () => {
    const tracer = trace.getTracer('app');
    const { collector } = await startSending();
    (await until(() => [tracer.startSpan('early')].find((span) => span.isRecording()))).end();
    // As the instrumentation of AWS Lambda does.
    await trace.getTracerProvider().getDelegate().forceFlush();
    expect(collector.spans.map((span) => span.name)).to.eql(['early']);
  });

  it('refuses bad options', () => {
    expect(() => start({ service: 'a' })).to.throw(TypeError, 'serviceName');
    expect(() => start({ endpoint: `ftp://a:${SECRET}@b` })).to.throw(
      /^[^@]*"endpoint" must be a URL[^@]*$/,
    );
    expect(() => start({ serviceName: 'a', tracerProvider: new TracerProvider() })).to.throw(
      'beside your own providers',
    );
    expect(() => tracing({ telemetry: { serviceName: 'a' } })).to.throw(
      'what startTelemetry() gives',
    );
  });

  it("uses the app's own providers, and leaves them running", async () => {
    const collector = await startCollector();
    const at = (signal) => ({ url: `${collector.url}/v1/${signal}` });
    const providers = {
      tracerProvider: new TracerProvider({
        spanProcessors: [
          new RedactingSpanProcessor(),
          new BatchSpanProcessor({ exporter: new OTLPTraceExporter(at('traces')) }),
        ],
      }),
      meterProvider: new MeterProvider({
        readers: [
          new PeriodicExportingMetricReader({ exporter: new OTLPMetricExporter(at('metrics')) }),
        ],
      }),
      loggerProvider: new LoggerProvider({
        processors: [
          new EnrichingLogProcessor(),
          new BatchLogRecordProcessor({ exporter: new OTLPLogExporter(at('logs')) }),
        ],
      }),
    };
    const telemetry = start(providers);
    const { url } = await serve(
      tracing(),
      httpLogger({ logger: createLogger(memoryLog()) }),
      answer,
    );
    await send(url, { headers: { traceparent: TRACEPARENT } });
    expect(await telemetry.shutdown()).to.equal(true);
    expect([...collector.spans, ...collector.logs].map((each) => each.traceId)).to.eql([
      TRACE_ID,
      TRACE_ID,
    ]);
    expect(collector.points('http.server.request.duration')[0].count).to.equal(1);
    expect(trace.getTracer('app').startSpan('unregistered').isRecording()).to.equal(false);

    providers.tracerProvider
      .getTracer('app')
      .startSpan('later', { attributes: { password: SECRET } })
      .end();
    await Promise.all(Object.values(providers).map((provider) => provider.shutdown()));
    expect(collector.spans[1]).to.deep.include({
      name: 'later',
      attributes: { password: '[REDACTED]' },
    });
  });

  it('keeps two services of one process apart', async () => {
    const front = await startApp(
      {},
      async (ctx) => (ctx.body = await (await createFetch()(back.url)).text()),
    );
    const telemetry = start({ serviceName: 'stock', endpoint: front.collector.url });
    const back = await serve(tracing({ telemetry }), httpLogger({ logger: front.logger }), answer);
    await send(front.url);
    front.logger.info('outside');
    await telemetry.flush();
    const { spans, logs, points } = await front.sent();
    expect(spans.map((span) => span.service)).to.eql(['stock', 'shop', 'shop']);
    expect(new Set(spans.map((span) => span.traceId)).size).to.equal(1);
    expect(logs.map((record) => record.service)).to.eql(['stock', 'shop', 'shop', 'shop']);
    expect(
      points('http.server.request.duration').map((point) => [point.service, point.count]),
    ).to.eql([
      ['stock', 1],
      ['shop', 1],
    ]);
  });

  it('loses nothing to a shutdown during a flush, and sends nothing after it', async () => {
    const { telemetry, collector } = await startSending();
    const { logger } = memoryLogger();
    logger.info('first');
    const flushed = telemetry.flush();
    await until(() => collector.requests.length);
    logger.info('second');
    expect(await Promise.all([flushed, telemetry.shutdown(), telemetry.shutdown()])).to.eql([
      true,
      true,
      true,
    ]);
    logger.info('late');
    await telemetry.flush();
    expect(collector.logs.map((record) => record.body)).to.eql(['first', 'second']);
  });
});
