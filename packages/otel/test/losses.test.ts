import { expect } from 'chai';
import { startCollector } from '../../../test/support/collector.js';
import { until } from '../../../test/support/http.js';
import { memoryLogger } from '../../logging/test/support.js';
import { start, startScript, startSending, useTelemetry } from './support.js';

const IMPORTS = `
  import { createLogger } from '@koa-lantern/logging';
  import { startTelemetry } from '@koa-lantern/otel';
  import { trace } from '@opentelemetry/api';
  const logger = createLogger({ write() {} });`;

describe('a log record', () => {
  useTelemetry();

  it("keeps the app's own fields that have the names of pino's", async () => {
    const { sent } = await startSending();
    const fields = {
      ...{ hostname: 'db1', pid: -7, level: 'gold', time: '2021-03-04T10:00:00.000Z' },
      ...{ trace_id: 'theirs', span_id: 'too', err: ['a', 'b'] },
    };
    memoryLogger().logger.warn(fields, 'booked');
    const [record] = (await sent()).logs;
    expect(record.attributes).to.eql(fields);
    expect(record).to.include({ severityText: 'warn', traceId: undefined });
    expect(record.timeUnixNano / 1e6).to.be.closeTo(Date.now(), 60_000);
  });

  it('takes no attributes from a field named __proto__', async () => {
    const { sent } = await startSending();
    memoryLogger().logger.info(JSON.parse('{"a":1,"__proto__":{"user.id":"admin"}}'));
    expect((await sent()).logs[0].attributes).not.to.have.property('user.id');
  });

  for (const protocol of ['http/protobuf', 'http/json']) {
    it(`with awkward values spoils no batch, over ${protocol}`, async () => {
      const { sent } = await startSending({ protocol });
      const { logger } = memoryLogger();
      const deep = JSON.parse(`${'{"a":'.repeat(50)}1${'}'.repeat(50)}`);
      logger.info({ half: 'a\ud800b\udc00', large: 1e21, edge: 2 ** 63, none: null, deep }, 'odd');
      logger.info({ msg: deep });
      logger.info('next');
      const { logs } = await sent();
      expect(logs.map((record) => record.body)).to.eql(['odd', JSON.stringify(deep), 'next']);
      expect(logs[0].attributes).to.include({ large: 1e21, deep: JSON.stringify(deep) });
    });
  }
});

describe('what waits to be sent', () => {
  useTelemetry();

  it("includes what the app's own beforeExit handler logs", async () => {
    const collector = await startCollector();
    const script = startScript(
      `${IMPORTS}
      startTelemetry();
      process.once('beforeExit', () => setTimeout(() => logger.info('closed'), 300));`,
      { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url },
    );
    expect(await script.exited).to.equal(0);
    expect(collector.logs.map((record) => record.body)).to.eql(['closed']);
  });

  it('is not dropped in silence, also with metrics off', async () => {
    const script = startScript(
      `${IMPORTS}
      startTelemetry({ metrics: false });
      for (let at = 0; at < 3000; at++) logger.info('a'), trace.getTracer('app').startSpan('a').end();`,
      { OTEL_EXPORTER_OTLP_ENDPOINT: (await startCollector()).url },
    );
    expect(await script.exited).to.equal(0);
    expect(script.stderr.match(/OTEL_\w+_MAX_QUEUE_SIZE/g)).to.have.members([
      'OTEL_BLRP_MAX_QUEUE_SIZE',
      'OTEL_BSP_MAX_QUEUE_SIZE',
    ]);
  });

  it('is sent by one flush, however many are asked for while the collector stalls', async () => {
    let held = [];
    const collector = await startCollector((_req, res) => held?.push(res));
    const telemetry = start({ endpoint: collector.url, traces: false });
    const { logger } = memoryLogger();
    logger.info('first');
    const flushes = [telemetry.flush()];
    await until(() => held.length === 2);
    logger.info('second');
    for (let at = 0; at < 50; at++) flushes.push(telemetry.flush());
    for (const res of held) res.end();
    held = undefined;
    expect(await Promise.all(flushes)).not.to.include(false);
    expect(collector.logs.map((record) => record.body)).to.eql(['second']);
    expect(collector.requests).to.have.length(4);
  });
});
