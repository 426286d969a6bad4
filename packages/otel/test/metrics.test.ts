import { enrich } from '@koa-lantern/enrich';
import { createRedactor } from '@koa-lantern/redact';
import { validate } from '@koa-lantern/validate';
import { metrics } from '@opentelemetry/api';
import { expect } from 'chai';
import { send, sleep } from '../../../test/support/http.js';
import { echo } from '../../logging/test/support.js';
import { answer, startApp, useTelemetry } from './support.js';

const by = (points, key, field = 'value') =>
  Object.fromEntries(points.map((point) => [point.attributes[key], point[field]]));

describe('metrics', () => {
  useTelemetry();

  it('measure requests in seconds, by route and never by URL, sampled or not', async () => {
    const options = { telemetry: { sampleRate: 0 }, tracing: { excludePaths: ['/health'] } };
    const { url, app, router, sent } = await startApp(options);
    app.proxy = true;
    router.get('/orders/:id', async (ctx) => (await sleep(10), answer(ctx)));
    router.get('/fail', (ctx) => ctx.throw(503));
    for (let at = 0; at < 5; at++) {
      const headers = { 'x-forwarded-proto': `p${at}`, host: `h${at}` };
      await send(`${url}/orders/${at}?q=${at}`, { headers });
      await send(`${url}/unknown/${at}`, { method: ['PURGE', 'LOCK'][at % 2] });
    }
    await send(`${url}/fail`);
    await send(`${url}/health`);
    const { points, spans } = await sent();
    const common = {
      'url.scheme': 'http',
      'network.protocol.version': '1.1',
      'http.request.method': 'GET',
    };
    const durations = points('http.server.request.duration');
    expect(durations.map(({ count, attributes }) => [count, attributes])).to.eql([
      [5, { ...common, 'http.route': '/orders/:id', 'http.response.status_code': 200 }],
      [5, { ...common, 'http.request.method': '_OTHER', 'http.response.status_code': 404 }],
      [
        1,
        { ...common, 'http.route': '/fail', 'http.response.status_code': 503, 'error.type': '503' },
      ],
    ]);
    expect(durations[0].unit).to.equal('s');
    expect(durations[0].sum).to.be.within(0.04, 20);
    expect(spans).to.eql([]);
  });

  it("count each enricher's runs, failures, retries and time-outs, and measure it", async () => {
    const enrichers = [
      { name: 'good', enrich: () => ({}) },
      { name: 'unwanted', when: () => false, enrich: () => ({}) },
      {
        name: 'flaky',
        maxAttempts: 3,
        enrich: (_ctx, { attempt }) => (attempt < 3 ? Promise.reject(new Error('no')) : {}),
      },
      { name: 'stuck', maxAttempts: 2, timeoutMs: 5, enrich: () => new Promise(() => {}) },
    ];
    const { url, sent } = await startApp(
      {},
      enrich({ enrichers, resilience: { retryDelayMs: 1 } }),
      answer,
    );
    await send(url);
    await send(url);
    const { points } = await sent();
    const of = (name, field) =>
      by(points(`lantern.enricher.${name}`), 'lantern.enricher.name', field);
    expect(of('runs')).to.eql({ good: 2, unwanted: 2, flaky: 2, stuck: 2 });
    expect(
      points('lantern.enricher.runs').map((point) => point.attributes['lantern.enricher.outcome']),
    ).to.eql(['ok', 'skipped', 'ok', 'timeout']);
    expect(of('failures')).to.eql({ stuck: 2 });
    expect(of('retries')).to.eql({ flaky: 4, stuck: 2 });
    expect(of('timeouts')).to.eql({ stuck: 4 });
    expect(of('duration', 'count')).to.eql({ good: 2, flaky: 2, stuck: 2 });
    expect(of('duration', 'sum').stuck).to.be.within(0.015, 20);
  });

  it("keep our own attributes whole, and mask the app's that are measured in between", async () => {
    const NAME = 'lantern.enricher.name';
    const redactor = createRedactor({ keys: [NAME] });
    const measure = () =>
      void metrics
        .getMeter('app')
        .createCounter('calls')
        .add(1, { [NAME]: 'own' });
    const enrichers = [
      { name: 'failing', enrich: () => Promise.reject(new Error('no')) },
      { name: 'measuring', enrich: measure },
    ];
    const { url, sent } = await startApp(
      { telemetry: { redactor } },
      enrich({ enrichers }),
      answer,
    );
    await send(url);
    await send(url);
    const { points } = await sent();
    const both = { failing: 2, measuring: 2 };
    expect(by(points('lantern.enricher.runs'), NAME)).to.eql(both);
    expect(by(points('lantern.enricher.duration'), NAME, 'count')).to.eql(both);
    expect(by(points('lantern.enricher.failures'), NAME)).to.eql({ failing: 2 });
    expect(by(points('calls'), NAME)).to.eql({ '[REDACTED]': 2 });
  });

  it('count validation failures by code', async () => {
    const number = { type: 'integer', minimum: 1 };
    const query = {
      type: 'object',
      properties: { a: number, b: number, c: number },
      required: ['c'],
    };
    const { url, sent } = await startApp({}, validate({ query }), answer);
    const { errors } = (await send(`${url}/?a=0&b=0`)).json();
    await send(`${url}/?c=1`);
    const codeOf = (field) => errors.find((error) => error.field === field).code;
    const failures = (await sent()).points('lantern.validation.failures');
    expect(by(failures, 'lantern.validation.code')).to.eql({ [codeOf('a')]: 2, [codeOf('c')]: 1 });
  });

  it('count truncated bodies', async () => {
    const http = {
      requestBody: true,
      responseBody: (ctx) => ctx.path === '/both',
      maxBodyBytes: 4,
    };
    const { url, sent } = await startApp({ http }, echo);
    const headers = { 'content-type': 'text/plain' };
    await send(`${url}/both`, { body: 'too long', headers });
    await send(url, { body: 'too long', headers });
    await send(url, { body: 'ok', headers });
    const cuts = (await sent()).points('lantern.log.truncated_bodies');
    expect(by(cuts, 'lantern.log.body')).to.eql({ request: 2, response: 1 });
  });
});
