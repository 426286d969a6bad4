import { addLogFields } from '@koa-lantern/context';
import { enrich } from '@koa-lantern/enrich';
import { createFetch } from '@koa-lantern/logging';
import { telemetryDestination } from '@koa-lantern/otel';
import { createRedactor } from '@koa-lantern/redact';
import { requestScope, runLater } from '@koa-lantern/scope';
import { bodyParser } from '@koa/bodyparser';
import { metrics, trace } from '@opentelemetry/api';
import { logs as logsApi } from '@opentelemetry/api-logs';
import { createContainer } from 'awilix';
import { expect } from 'chai';
import pino from 'pino';
import { send, until } from '../../../test/support/http.js';
import { JSON_HEADERS } from '../../logging/test/support.js';
import { answer, SECRET, startApp, startSending, useTelemetry } from './support.js';

const startSpan = (options) => trace.getTracer('app').startSpan('work', options);
const emit = (record) => logsApi.getLogger('library').emit(record);

describe('no secret reaches the collector', () => {
  useTelemetry();

  it('as the value of a pair of attributes', async () => {
    const { sent } = await startSending();
    const attributes = { name: 'password', value: SECRET };
    startSpan({ attributes }).addEvent('set', attributes).end();
    emit({ attributes });
    const { spans, logs } = await sent();
    for (const each of [spans[0], spans[0].events[0], logs[0]]) {
      expect(each.attributes).to.eql({ name: 'password', value: '[REDACTED]' });
    }
  });

  it('in a value that the length limit cuts', async () => {
    process.env.OTEL_ATTRIBUTE_VALUE_LENGTH_LIMIT = '24';
    const { sent } = await startSending();
    const source = `postgres://app:${SECRET}@db/shop`;
    const attributes = { source, sources: [source] };
    const span = startSpan({ attributes });
    span.addEvent('retry', attributes).addLink({ context: span.spanContext(), attributes }).end();
    emit({ attributes: { ...attributes, nested: { source } } });
    const { spans, logs, text } = await sent();
    expect(text).not.to.include(SECRET);
    const cut = 'postgres://app:[REDACTED';
    for (const each of [spans[0], spans[0].events[0], spans[0].links[0], logs[0]]) {
      expect(each.attributes).to.deep.include({ source: cut, sources: [cut] });
    }
    expect(logs[0].attributes.nested).to.eql({ source: cut });
  });

  it("on a request's span that ends outside the request", async () => {
    const logger = { redactor: createRedactor({ keys: ['nationalId'] }) };
    let span;
    const { url, sent } = await startApp({ logger }, (ctx) => {
      span = startSpan({ attributes: { nationalId: SECRET } });
      answer(ctx);
    });
    await send(url);
    span.end();
    expect((await sent()).spans[1].attributes).to.eql({ nationalId: '[REDACTED]' });
  });

  it("on a record from an excluded request's task", async () => {
    const logger = { redactor: createRedactor({ keys: ['nationalId'] }) };
    const options = { logger, tracing: { excludePaths: ['/quiet'] } };
    let ran = false;
    const { url, sent } = await startApp(options, requestScope(createContainer()), (ctx) => {
      runLater(() => (emit({ body: 'late', attributes: { nationalId: SECRET } }), (ran = true)));
      answer(ctx);
    });
    await send(`${url}/quiet`);
    await until(() => ran);
    expect((await sent()).text)
      .to.include('nationalId')
      .and.not.include(SECRET);
  });

  it("among the attributes of the app's own metrics", async () => {
    const { sent } = await startSending({ redactor: createRedactor({ patterns: ['email'] }) });
    const meter = metrics.getMeter('app');
    const calls = meter.createCounter('calls');
    for (const by of ['ada@example.com', 'bo@example.com']) {
      calls.add(1, Object.freeze({ by, apiKey: SECRET, plan: 'free' }));
    }
    meter.createObservableCounter('seen').addCallback((each) => each.observe(1, { token: SECRET }));
    const { points, text } = await sent();
    expect(text).not.to.include(SECRET);
    expect(points('calls').map(({ value, attributes }) => [value, attributes])).to.eql([
      [2, { by: '[REDACTED]', apiKey: '[REDACTED]', plan: 'free' }],
    ]);
  });

  it("as a record's event name", async () => {
    const { sent } = await startSending();
    emit({ eventName: `login password=${SECRET}` });
    expect((await sent()).text)
      .to.include('login password=')
      .and.not.include(SECRET);
  });

  it('under the name of an id on a plain line', async () => {
    const { sent } = await startSending();
    const fields = { requestId: { password: SECRET }, correlationId: `password=${SECRET}` };
    pino({}, telemetryDestination()).info({ ...fields, trace_id: `token=${SECRET}` }, 'plain');
    expect((await sent()).text)
      .to.include('plain')
      .and.not.include(SECRET);
  });

  it("in a path, while a second redactor leaves the route's template", async () => {
    const { url, router, sent } = await startApp({ telemetry: { redactor: createRedactor() } });
    router.get('/reset/:token', (ctx) => {
      const attributes = { 'http.route': '/reset/:token', 'url.path': ctx.path };
      metrics.getMeter('app').createCounter('resets').add(1, attributes);
      emit({ attributes });
      answer(ctx);
    });
    await send(`${url}/reset/${SECRET}`);
    const { logs, points, text } = await sent();
    const routes = [...logs, ...points('resets')].map((each) => each.attributes['http.route']);
    expect(routes).to.eql(Array(3).fill('/reset/:token'));
    expect(text).not.to.include(SECRET);
  });

  it('as a route parameter in one of logHeaders', async () => {
    const { url, router, sent } = await startApp({ telemetry: { logHeaders: ['referer'] } });
    router.get('/:token/reset', (ctx) => (ctx.log.info('resetting'), answer(ctx)));
    const headers = { referer: `http://shop.example/${SECRET}/reset` };
    await send(`${url}/${SECRET}/reset`, { headers });
    expect((await sent()).logs[0].attributes['http.request.header.referer']).to.eql([
      'http://shop.example/[REDACTED]/reset',
    ]);
  });

  it("that pino's `redact` has removed from the line", async () => {
    const logger = { redact: { paths: ['requestId', 'clientIp', 'note'], remove: true } };
    const { url, sent } = await startApp({ logger }, enrich(), (ctx) => {
      addLogFields({ note: SECRET });
      answer(ctx);
    });
    await send(url);
    const [{ attributes }] = (await sent()).logs;
    expect(attributes).not.to.have.any.keys('requestId', 'client.address', 'note');
  });

  it("as the host of an outbound call's span", async () => {
    const { sent } = await startSending({ redactor: createRedactor({ patterns: [/acct-\d+/] }) });
    await createFetch({ fetch: async () => new Response() })('http://acct-317.example/');
    expect((await sent()).text)
      .to.include('.example')
      .and.not.include('acct-317');
  });

  it("in a parser's error that the app records itself", async () => {
    const record = (_ctx, next) =>
      next().catch((error) => {
        trace.getActiveSpan().recordException(error);
        trace.getActiveSpan().setStatus({ code: 2, message: error.message });
        emit({ body: error.message, exception: error });
        throw error;
      });
    const { url, sent } = await startApp({}, record, bodyParser(), answer);
    const body = `{"user":"ada lovelace","password":${SECRET},"remember":true}`;
    await send(url, { body, headers: JSON_HEADERS });
    expect((await sent()).text)
      .to.include('SyntaxError')
      .and.not.include(SECRET);
  });
});
