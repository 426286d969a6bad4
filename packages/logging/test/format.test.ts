import { createLogger } from '@koa-lantern/logging';
import { expect } from 'chai';
import pino from 'pino';
import { send } from '../../../test/support/http.js';
import { memoryLogger, SECRET, serve } from './support.js';

const [TRACE, SPAN] = ['4bf92f3577b34da6a3ce929d0e0e4736', '00f067aa0ba902b7'];
const URL_ = '/a?token=[REDACTED]';

async function failedLine(format, more) {
  const attributes = { service: 'shop', trace_id: TRACE, span_id: SPAN, userId: 7 };
  const app = await serve({ loggerOptions: { format, attributes, ...more } }, () =>
    Promise.reject(new TypeError('No.')),
  );
  await send(`${app.url}/a?token=${SECRET}`, {
    headers: { 'user-agent': 'curl/8', referer: 'https://a.example/' },
  });
  const line = await app.log.exchange();
  expect(app.log.text()).not.to.include(SECRET);
  expect(line).not.to.have.any.keys('level', 'msg');
  expect(line.message).to.equal('request errored');
  return line;
}

const expectNow = (time) =>
  expect(time)
    .to.match(/^\d{4}-.*\.\d{3}Z$/)
    .and.satisfy((text) => Math.abs(Date.parse(text) - Date.now()) < 60_000);

describe('createLogger({ format })', () => {
  it("writes Cloud Logging's fields", async () => {
    const line = await failedLine('gcp');
    expectNow(line.time);
    expect(line).to.deep.include({
      severity: 'ERROR',
      httpRequest: {
        ...{
          requestMethod: 'GET',
          requestUrl: URL_,
          status: 500,
          latency: `${line.responseTime / 1000}s`,
        },
        ...{
          userAgent: 'curl/8',
          referer: 'https://a.example/',
          remoteIp: '127.0.0.1',
          responseSize: '21',
        },
      },
      'logging.googleapis.com/trace': TRACE,
      'logging.googleapis.com/spanId': SPAN,
      stack_trace: line.err.stack,
    });
  });

  it("gives Cloud Logging the load balancer's trace if there is no span", async () => {
    const app = await serve({ loggerOptions: { format: 'gcp' } }, (ctx) => ctx.log.warn('careful'));
    await send(app.url, { headers: { traceparent: `00-${TRACE}-${SPAN}-01` } });
    expect(app.log.lines[0]).to.include({
      severity: 'WARNING',
      'logging.googleapis.com/trace': TRACE,
    });
  });

  it("writes Datadog's fields", async () => {
    const line = await failedLine('datadog');
    expectNow(line.timestamp);
    expect(line).to.deep.include({
      ...{ status: 'error', service: 'shop', duration: line.responseTime * 1e6, usr: { id: '7' } },
      http: {
        method: 'GET',
        url: URL_,
        status_code: 500,
        useragent: 'curl/8',
        referer: 'https://a.example/',
        request_id: line.requestId,
      },
      network: { client: { ip: '127.0.0.1' } },
      error: { kind: 'TypeError', message: 'No.', stack: line.err.stack },
      dd: { trace_id: '11803532876627986230', span_id: '67667974448284343' },
    });
  });

  it('writes the fields of ECS', async () => {
    const line = await failedLine('ecs');
    expectNow(line['@timestamp']);
    expect(line).to.deep.include({
      ...{
        'log.level': 'error',
        'ecs.version': '8.10.0',
        service: { name: 'shop' },
        process: { pid: process.pid },
      },
      http: {
        request: { id: line.requestId, method: 'GET', referrer: 'https://a.example/' },
        response: { status_code: 500 },
      },
      ...{ url: { original: URL_, path: '/a' }, event: { duration: line.responseTime * 1e6 } },
      ...{ client: { ip: '127.0.0.1' }, user_agent: { original: 'curl/8' }, user: { id: '7' } },
      ...{ trace: { id: TRACE }, span: { id: SPAN } },
      error: { type: 'TypeError', message: 'No.', stack_trace: line.err.stack },
    });
  });

  it("repeats nothing that pino's redact has taken out", async () => {
    const line = await failedLine('ecs', {
      redact: ['req.headers["user-agent"]', 'req.remoteAddress', 'err.*'],
    });
    expect(JSON.stringify(line)).not.to.match(/curl|No\./);
    expect(line).not.to.have.property('client');
  });

  it("moves a field of the app's that has a name of the platform's, and keeps digits", () => {
    const { log, logger } = memoryLogger({ format: 'datadog', messageKey: 'text', crlf: true });
    logger.info({ status: 'paid', duration: 5, id: 2n ** 64n }, 'done');
    expect(log.lines[0]).to.include({
      status: 'info',
      status_: 'paid',
      duration_: 5,
      message: 'done',
      id: '18446744073709551616',
    });
    expect(log.raw[0]).to.match(/}\r\n$/);
  });

  it("keeps its own time and level apart from the app's, and takes the app's message if it has none", () => {
    const { log, logger } = memoryLogger({
      format: 'gcp',
      timestamp: pino.stdTimeFunctions.unixTime,
    });
    logger.info({ time: 12, level: 'gold', message: 'hello' });
    expectNow(log.lines[0].time);
    expect(log.lines[0]).to.include({
      severity: 'INFO',
      time_: 12,
      level_: 'gold',
      message: 'hello',
    });
  });

  it('is refused beside transport.targets, which goes by numeric levels', () => {
    expect(() => createLogger({ format: 'gcp', transport: { targets: [] } })).to.throw(
      /Remove "format"/,
    );
  });
});
