import { expect } from 'chai';
import { freePort } from '../../../test/packaging/support.js';
import { startCollector } from '../../../test/support/collector.js';
import { send, until } from '../../../test/support/http.js';
import { memoryLogger, stderrOf } from '../../logging/test/support.js';
import { answer, start, startApp, startScript, useTelemetry } from './support.js';

const refusing = (status, headers) => (_req, res) => res.writeHead(status, headers).end();

const FAULTS = {
  down: async () => `http://127.0.0.1:${await freePort()}`,
  silent: async () => (await startCollector(() => true)).url,
  'answering 429': async () => (await startCollector(refusing(429, { 'retry-after': '1' }))).url,
  'answering 503': async () => (await startCollector(refusing(503))).url,
};

/** Serves itself requests with new bodies, and prints the heap after each third of them. */
const LOAD = `
  import { once } from 'node:events';
  import { createLogger, httpLogger } from '@koa-lantern/logging';
  import { startTelemetry, tracing } from '@koa-lantern/otel';
  import Koa from 'koa';
  const telemetry = startTelemetry({ flushTimeoutMs: 200 });
  const logger = createLogger({ write() {} });
  const app = new Koa().use(tracing()).use(httpLogger({ logger, responseBody: true }));
  app.use((ctx) => void (ctx.body = 'text '.repeat(2000)));
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const heaps = [];
  for (let round = 0; round < 3; round++) {
    for (let at = 0; at < 500; at++) await (await fetch('http://127.0.0.1:' + server.address().port)).text();
    gc();
    heaps.push(process.memoryUsage().heapUsed / 2 ** 20);
  }
  console.log(JSON.stringify({ heaps, sent: await telemetry.shutdown() }));
  server.closeAllConnections();
  server.close();`;

describe('a collector that fails', () => {
  useTelemetry();

  for (const [fault, startFaulty] of Object.entries(FAULTS)) {
    it(`costs no memory past the queues, and lets the process end, when it is ${fault}`, async () => {
      const env = {
        OTEL_EXPORTER_OTLP_ENDPOINT: await startFaulty(),
        OTEL_EXPORTER_OTLP_TIMEOUT: '1500',
        ...{ OTEL_BLRP_MAX_QUEUE_SIZE: '100', OTEL_BLRP_MAX_EXPORT_BATCH_SIZE: '20' },
        ...{ OTEL_BSP_MAX_QUEUE_SIZE: '100', OTEL_BSP_MAX_EXPORT_BATCH_SIZE: '20' },
      };
      const script = startScript(LOAD, env, ['--expose-gc']);
      expect(await script.exited, script.stderr).to.equal(0);
      const [{ heaps, sent }] = script.lines();
      // Kept, the last 1,000 bodies would take 10 MB.
      expect(heaps[2] - heaps[0]).to.be.below(4);
      expect(sent).to.equal(false);
      expect(script.stderr).to.include('LANTERN_TELEMETRY');
    }).timeout(120_000);
  }

  it('holds up no request, and gets the counts of what was dropped once it is back', async () => {
    process.env.OTEL_BLRP_MAX_QUEUE_SIZE = '10';
    process.env.OTEL_BLRP_MAX_EXPORT_BATCH_SIZE = '5';
    // On a slow machine, a timer would send a smaller first batch, or the spans.
    process.env.OTEL_BLRP_SCHEDULE_DELAY = process.env.OTEL_BSP_SCHEDULE_DELAY = '60000';
    let held = [];
    const collector = await startCollector((_req, res) => held?.push(res));
    const { url, telemetry } = await startApp({ telemetry: { endpoint: collector.url } }, answer);
    await stderrOf(async () => {
      for (let at = 0; at < 40; at++) expect((await send(url)).text).to.equal('ok');
    });
    await until(() => held.length === 1);
    held[0].writeHead(503, { 'retry-after': '1' }).end();
    held = undefined;
    expect(await telemetry.flush()).to.equal(true);
    expect(collector.logs).to.have.length(15);
    const dropped = collector
      .points('otel.sdk.processor.log.processed')
      .find((point) => point.attributes['error.type']);
    expect(dropped).to.include({ value: 25 });
  });

  it('makes the flush give false when it refuses for good', async () => {
    const telemetry = start({ endpoint: (await startCollector(refusing(401))).url });
    memoryLogger().logger.info('lost');
    await stderrOf(async () => expect(await telemetry.flush()).to.equal(false));
  });
});
