import { gzipSync } from 'node:zlib';
import { addLogFields, runWithContext } from '@koa-lantern/context';
import { enrich } from '@koa-lantern/enrich';
import { createLogger } from '@koa-lantern/logging';
import { telemetryDestination } from '@koa-lantern/otel';
import { createRedactor } from '@koa-lantern/redact';
import * as api from '@opentelemetry/api';
import { logs as logsApi } from '@opentelemetry/api-logs';
import { expect } from 'chai';
import pino from 'pino';
import { send } from '../../../test/support/http.js';
import { itFrom } from '../../../test/support/versions.js';
import {
  echo,
  JSON_HEADERS,
  memoryLog,
  memoryLogger,
  stderrOf,
} from '../../logging/test/support.js';
import {
  answer,
  SECRET,
  startApp,
  startSending,
  TRACE_ID,
  TRACEPARENT,
  useTelemetry,
} from './support.js';

const BODIES = { requestBody: true, responseBody: true };

describe('log records', () => {
  useTelemetry();

  for (const protocol of ['http/protobuf', 'http/json']) {
    it(`map the exchange to the HTTP conventions, over ${protocol}`, async () => {
      const options = { telemetry: { protocol }, http: { ...BODIES, maxBodyBytes: 30 } };
      const { url, port, router, sent, log } = await startApp(options, enrich());
      router.post('/login/:kind', async (ctx) => {
        await ctx.req.toArray();
        ctx.body = 'x'.repeat(40);
      });
      const reply = await send(`${url}/login/staff?token=${SECRET}`, {
        body: `{"password":"${SECRET}"}`,
        headers: {
          ...JSON_HEADERS,
          traceparent: TRACEPARENT,
          authorization: SECRET,
          'user-agent': 'curl/8',
        },
      });
      const { logs, spans, text, requests } = await sent();
      const line = await log.exchange();
      expect(logs).to.have.length(1);
      expect(logs[0]).to.include({
        ...{ body: 'request completed', severityNumber: 9, severityText: 'info' },
        ...{ traceId: TRACE_ID, spanId: spans[0].spanId, timeUnixNano: `${line.time}000000` },
      });
      expect(logs[0].attributes).to.deep.include({
        'http.request.method': 'POST',
        'url.path': '/login/staff',
        'url.query': 'token=[REDACTED]',
        'http.route': '/login/:kind',
        'http.request.header.host': [`127.0.0.1:${port}`],
        'http.request.header.authorization': ['[REDACTED]'],
        'user_agent.original': 'curl/8',
        'http.request.body.content': '{"password":"[REDACTED]"}',
        'http.request.body.size': 24,
        'http.response.status_code': 200,
        'http.response.header.content-length': ['40'],
        'http.response.body.content': line.res.body,
        'http.response.body.truncated': true,
        'client.address': '127.0.0.1',
        requestId: reply.headers['x-request-id'],
        responseTime: line.responseTime,
      });
      expect(logs[0].attributes).not.to.have.any.keys(
        'req',
        'res',
        'level',
        'time',
        'msg',
        'pid',
        'hostname',
        'trace_id',
        'span_id',
        'clientIp',
      );
      expect(text).not.to.include(SECRET);
      const type = protocol === 'http/json' ? 'application/json' : 'application/x-protobuf';
      expect(requests.map((each) => each.headers['content-type'])).to.eql([type, type, type]);
    });
  }

  it("keep the exchange's own fields when a client sends more headers than a record holds", async () => {
    const { url, sent } = await startApp({ telemetry: { logAttributes: { team: 'a' } } }, answer);
    await send(url, {
      headers: Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`x-${at}`, 'v'])),
    });
    const [{ attributes }] = (await sent()).logs;
    expect(attributes).to.include.keys(
      'requestId',
      'http.response.status_code',
      'responseTime',
      'team',
    );
  });

  it('include a line that still waits for its compressed body', async () => {
    const { url, sent } = await startApp({ http: BODIES }, echo);
    await send(url, {
      body: gzipSync('{"a":1}'),
      headers: { ...JSON_HEADERS, 'content-encoding': 'gzip' },
    });
    expect((await sent()).logs[0].attributes['http.request.body.content']).to.equal('{"a":1}');
  });

  it('have the severity of each level, also of custom and formatted ones', async () => {
    const { sent } = await startSending();
    const formatters = { level: (label) => ({ level: label.toUpperCase() }) };
    const { logger } = memoryLogger({
      level: 'trace',
      customLevels: { audit: 35, top: 90 },
      formatters,
    });
    const levels = ['trace', 'debug', 'info', 'audit', 'warn', 'error', 'fatal', 'top'];
    for (const level of levels) logger[level](level);
    const { logs } = await sent();
    expect(logs.map((record) => record.severityText)).to.eql(levels);
    expect(logs.map((record) => record.severityNumber)).to.eql([1, 5, 9, 11, 13, 17, 21, 24]);
  });

  it('give an Error as exception attributes, under any key', async () => {
    const { sent } = await startSending();
    const { logger } = memoryLogger();
    const error = Object.assign(new RangeError(`password=${SECRET}`), { code: 'E1' });
    logger.error(error);
    logger.error({ reason: error }, 'other key');
    memoryLogger({ errorKey: 'e', messageKey: 'm', nestedKey: 'data' }).logger.error(
      { e: error },
      'renamed',
    );
    const { logs, text } = await sent();
    expect(logs.map((record) => record.body)).to.eql([
      'password=[REDACTED]',
      'other key',
      'renamed',
    ]);
    for (const { attributes } of logs) {
      expect(attributes).to.include({
        'exception.type': 'RangeError',
        'exception.message': 'password=[REDACTED]',
      });
      expect(attributes['exception.stacktrace']).to.include('logs.test.ts');
    }
    expect(logs[0].attributes.err).to.eql({ code: 'E1' });
    expect(text).not.to.include(SECRET);
  });

  // Older ones have no `streamWrite`.
  const itHooks = itFrom('pino', '9.6.0');
  itHooks("keep nested fields, and obey pino's `redact` and `streamWrite`", async () => {
    const { sent } = await startSending();
    const hooks = { streamWrite: (line) => line.replace('Ada', '***') };
    const { logger } = memoryLogger({ redact: ['order.note'], hooks });
    logger
      .child({ part: 'cart' })
      .info({ order: { note: SECRET, by: 'Ada', items: [1, 'a'] }, odd: { constructor: 1 } });
    expect((await sent()).logs[0].attributes).to.eql({
      part: 'cart',
      order: { note: '[Redacted]', by: '***', items: [1, 'a'] },
      odd: '{"constructor":1}',
    });
  });

  it("pass the telemetry's redactor too", async () => {
    const { sent } = await startSending({ redactor: createRedactor({ keys: ['nationalId'] }) });
    memoryLogger().logger.info({ nationalId: SECRET });
    expect((await sent()).logs[0].attributes).to.eql({ nationalId: '[REDACTED]' });
  });

  it('are made of lines that the destination refuses', async () => {
    const { sent } = await startSending();
    const broken = {
      destroyed: true,
      write: () => {
        throw new Error('full');
      },
    };
    await stderrOf(() => createLogger(broken).info('kept'));
    const { logs, points } = await sent();
    expect(logs.map((record) => record.body)).to.eql(['kept']);
    expect(points('lantern.log.dropped_lines')[0]).to.deep.include({
      value: 1,
      attributes: { 'lantern.log.cause': 'error' },
    });
  });

  it('come once from a plain pino logger through telemetryDestination, masked, and once from ours', async () => {
    const { sent } = await startSending();
    const both = () => pino.multistream([memoryLog(), telemetryDestination()]);
    runWithContext({ requestId: 'r1' }, () => {
      pino({}, both()).warn({ password: SECRET }, 'plain');
      createLogger({}, both()).info('ours');
    });
    const { logs } = await sent();
    expect(logs.map((record) => [record.body, record.severityNumber])).to.eql([
      ['plain', 13],
      ['ours', 9],
    ]);
    expect(logs[0].attributes).to.eql({
      password: '[REDACTED]',
      requestId: 'r1',
      correlationId: 'r1',
    });
  });

  it('are not made of what the SDK logs while it takes one', async () => {
    process.env.OTEL_LOGRECORD_ATTRIBUTE_COUNT_LIMIT = '1';
    const { sent } = await startSending();
    const { logger, log } = memoryLogger();
    api.diag.setLogger(
      { warn: (text) => logger.warn({ a: 1, b: 2 }, text) },
      api.DiagLogLevel.WARN,
    );
    logger.info({ a: 1, b: 2 }, 'too many');
    api.diag.disable();
    expect(log.lines).to.have.length(2);
    expect((await sent()).logs.map((record) => record.body)).to.eql(['too many']);
  });
});

describe('EnrichingLogProcessor', () => {
  useTelemetry();

  it("adds the context, attributes and headers to another source's record, and masks it", async () => {
    const telemetry = {
      logAttributes: { team: 'payments', region: 'ours', 'service.name': 'twice' },
      logHeaders: { request: ['x-tenant', 'cookie'], response: ['etag'] },
    };
    const logger = { redactor: createRedactor({ keys: ['nationalId'] }) };
    const { url, sent } = await startApp({ telemetry, logger }, enrich(), (ctx) => {
      ctx.etag = 'v1';
      addLogFields({ orderId: 7, pin: SECRET });
      logsApi.getLogger('library').emit({
        body: `Bearer ${SECRET}${SECRET}`,
        attributes: { region: 'theirs', nested: { password: SECRET }, nationalId: SECRET },
      });
      answer(ctx);
    });
    const reply = await send(url, { headers: { 'x-tenant': 't1', cookie: `a=${SECRET}` } });
    const { logs, spans, text } = await sent();
    const id = reply.headers['x-request-id'];
    expect(logs[0]).to.include({
      scope: 'library',
      body: 'Bearer [REDACTED]',
      spanId: spans[0].spanId,
    });
    expect(logs[0].attributes).to.eql({
      ...{ region: 'theirs', nested: { password: '[REDACTED]' }, nationalId: '[REDACTED]' },
      ...{
        requestId: id,
        correlationId: id,
        'client.address': '127.0.0.1',
        orderId: 7,
        pin: '[REDACTED]',
      },
      'http.request.header.x-tenant': ['t1'],
      'http.request.header.cookie': ['[REDACTED]'],
      'http.response.header.etag': ['"v1"'],
      team: 'payments',
    });
    expect(text).not.to.include(SECRET);
  });

  it('gets the records of both logs APIs, with an Error among their attributes', async () => {
    const { sent } = await startSending();
    const sources = [logsApi, ...('logs' in api ? [api.logs] : [])];
    const attributes = { error: new RangeError(`password=${SECRET}`), second: new Error('more') };
    for (const source of sources) source.getLogger('library').emit({ attributes });
    const { logs, text } = await sent();
    expect(logs).to.have.length(sources.length);
    for (const record of logs) {
      expect(record.attributes).to.include({
        'exception.type': 'RangeError',
        'exception.message': 'password=[REDACTED]',
      });
      expect(record.attributes.second.message).to.equal('more');
    }
    expect(text).not.to.include(SECRET);
  });
});
