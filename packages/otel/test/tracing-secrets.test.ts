import { tracing } from '@koa-lantern/otel';
import { createRedactor, keyedHash } from '@koa-lantern/redact';
import { trace } from '@opentelemetry/api';
import { expect } from 'chai';
import { ERROR } from '../../../test/support/collector.js';
import { send } from '../../../test/support/http.js';
import { stderrOf } from '../../logging/test/support.js';
import { answer, SECRET, startApp, useTelemetry } from './support.js';

const inSpan = (name, work) =>
  trace.getTracer('app').startActiveSpan(name, async (span) => {
    await work(span);
    span.end();
  });

describe('tracing and secrets', () => {
  useTelemetry();

  it('copies only the listed headers, masked, and no body', async () => {
    const headers = {
      request: ['X-Tenant', 'Authorization', 'X-Absent'],
      response: ['set-cookie', 'etag'],
    };
    const options = {
      tracing: { headers },
      logger: { headers: ['x-other'] },
      http: { requestBody: true },
    };
    const { url, sent } = await startApp(options, (ctx) => {
      ctx.set({ 'Set-Cookie': [`a=${SECRET}`, `b=${SECRET}`], ETag: 'v1' });
      ctx.body = 'reply text';
    });
    await send(url, {
      body: 'request text',
      headers: { 'x-tenant': 't1', 'x-other': 'o', 'user-agent': 'agent', authorization: SECRET },
    });
    const [span] = (await sent()).spans;
    expect(Object.entries(span.attributes).filter(([key]) => key.includes('header'))).to.eql([
      ['http.request.header.x-tenant', ['t1']],
      ['http.request.header.authorization', ['[REDACTED]']],
      ['http.response.header.set-cookie', ['[REDACTED]', '[REDACTED]']],
      ['http.response.header.etag', ['v1']],
    ]);
    expect(JSON.stringify(span.attributes)).not.to.match(/ text|agent/);
  });

  for (const headers of [['*'], ['x-*'], { request: ['*'] }, { requests: [] }, 'x-tenant']) {
    it(`refuses the headers ${JSON.stringify(headers)}`, () => {
      expect(() => tracing({ headers })).to.throw(TypeError, /header/);
    });
  }

  it("masks the query, secret route parameters and the keys of the logger's redactor", async () => {
    const redactor = createRedactor({ keys: ['nationalId'] });
    const { url, router, sent } = await startApp({
      logger: { redactor },
      tracing: { headers: ['referer'] },
    });
    router.get('/:token/reset', answer);
    await send(`${url}/${SECRET}/reset?code=abc&nationalId=317&a=1`, {
      headers: { referer: `http://shop.example/${SECRET}/reset` },
    });
    const { spans, text } = await sent();
    expect(spans[0].name).to.equal('GET /:token/reset');
    expect(spans[0].attributes).to.include({
      'url.path': '/[REDACTED]/reset',
      'url.query': 'code=[REDACTED]&nationalId=[REDACTED]&a=1',
    });
    expect(text).not.to.include(SECRET);
  });

  it('gives a secret the same keyed hash on the span as in the log', async () => {
    const redactor = createRedactor({ censor: keyedHash('k'.repeat(16)) });
    const { url, sent, log } = await startApp(
      { logger: { redactor }, telemetry: { redactor } },
      answer,
    );
    await send(`${url}/?token=${SECRET}`);
    const { spans, logs } = await sent();
    const query = (await log.exchange()).req.url.slice(2);
    expect(query).to.match(/^token=\[REDACTED:\w+\]$/);
    expect([spans[0], logs[0]].map((each) => each.attributes['url.query'])).to.eql([query, query]);
  });

  it("masks the app's own spans, and what it adds to the server span", async () => {
    const { url, sent } = await startApp({}, async (ctx) => {
      trace.getActiveSpan().setAttribute('password', SECRET);
      await inSpan(`GET /cb?token=${SECRET}`, (span) => {
        span.setAttributes({
          'url.full': `https://a.example/?code=${SECRET}`,
          'url.query': `key=${SECRET}`,
        });
        span.setAttributes({
          'http.request.header.x_api_key': [SECRET],
          'db.system.name': 'postgresql',
        });
        span.addEvent('retry', { apiKey: SECRET });
        span.addLink({ context: span.spanContext(), attributes: { secret: SECRET } });
        span.recordException(new Error(`postgres://app:${SECRET}@db/shop`));
        span.setStatus({ code: ERROR, message: `password=${SECRET}` });
      });
      answer(ctx);
    });
    await send(url);
    const { spans, text } = await sent();
    expect(text).not.to.include(SECRET);
    expect(spans[0].parentSpanId).to.equal(spans[1].spanId);
    expect(spans[0].attributes).to.include({
      'db.system.name': 'postgresql',
      'url.query': 'key=[REDACTED]',
    });
  });

  it('answers as usual when the censor throws, and sends nothing unmasked', async () => {
    const censor = () => {
      throw new Error('no key');
    };
    const { url, sent } = await startApp(
      { tracing: { redactor: createRedactor({ censor }) } },
      answer,
    );
    await stderrOf(async () => expect((await send(`${url}/?token=${SECRET}`)).text).to.equal('ok'));
    expect((await sent()).text).not.to.include(SECRET);
  });
});
