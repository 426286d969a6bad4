import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { temporaryFolders } from '../packaging/support.js';
import { KIND, startCollector } from '../support/collector.js';
import { listen, send, until } from '../support/http.js';
import { ROOT } from '../support/process.js';
import { JSON_TYPE, spawnGateway, startGateway, TIMEOUT_MS } from './support.js';

const SECRET = 'hunter2ZQ';

describe("the gateway's telemetry", function () {
  this.timeout(TIMEOUT_MS);
  const folder = temporaryFolders();

  function configured(name, production) {
    const CONFIG_DIR = folder(name);
    copyFileSync(join(ROOT, 'examples/gateway/lantern.json'), join(CONFIG_DIR, 'lantern.json'));
    writeFileSync(join(CONFIG_DIR, 'lantern.production.json'), production);
    return { CONFIG_DIR, LANTERN_ENV: 'production' };
  }

  it('passes a tracestate on only with the trace that it came with', async () => {
    const upstream = await listen((req, res) => res.end(JSON.stringify(req.headers)));
    const { url } = await startGateway({
      UPSTREAM_URL: upstream.url,
      OTEL_EXPORTER_OTLP_ENDPOINT: (await startCollector()).url,
    });
    const traceId = '4bf92f3577b34da6a3ce929d0e0e4736';
    const valid = `00-${traceId}-00f067aa0ba902b7-01`;
    async function passedOn(traceparent) {
      const seen = (
        await send(`${url}/proxy/`, { headers: { traceparent, tracestate: 'a=1' } })
      ).json();
      return [
        seen.traceparent.includes(traceId),
        seen['x-correlation-id'] === traceId,
        seen.tracestate,
      ];
    }
    expect(await passedOn(valid)).to.eql([true, true, 'a=1']);
    for (const bad of ['00-x', `${valid}-more`, valid.toUpperCase()])
      expect(await passedOn(bad), bad).to.eql([false, false, undefined]);
  });

  it('gives one trace over both services, with logs and metrics and no secret', async () => {
    const collector = await startCollector();
    const file = `\uFEFF{ // as an editor on Windows saves it\r
      "Redaction": { "Keys": ["badge"] }, "Tracing": { "Headers": ["X-Badge", "Cookie"], }, }`;
    const gateway = await startGateway({
      ...configured('trace', Buffer.from(file, 'utf16le')),
      OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
    });
    await send(`${gateway.url}/health`);
    await send(`${gateway.url}/stock/DEMO-1?access_token=${SECRET}&badge=${SECRET}`, {
      headers: { authorization: `Bearer ${SECRET}`, cookie: `sid=${SECRET}`, 'x-badge': SECRET },
    });
    gateway.child.kill('SIGTERM');
    expect(await gateway.exited).to.equal(0);

    const { spans, logs, points, text } = collector;
    const spanOf = (service, kind) =>
      spans.find((span) => span.service === service && span.kind === kind);
    const [front, call, back] = [
      spanOf('gateway', KIND.server),
      spanOf('gateway', KIND.client),
      spanOf('inventory', KIND.server),
    ];
    expect(spans.map((span) => span.traceId)).to.eql(Array(3).fill(front.traceId));
    expect([call.parentSpanId, back.parentSpanId]).to.eql([front.spanId, call.spanId]);
    expect([front.name, back.name]).to.eql(['GET /stock/:sku', 'GET /stock/:sku']);
    expect(front.attributes['http.request.header.x-badge']).to.eql(['[REDACTED]']);
    expect(logs.map((record) => [record.service, record.body, record.spanId])).to.have.deep.members(
      [
        ['gateway', 'asking the inventory', front.spanId],
        ['inventory', 'request completed', back.spanId],
        ['gateway', 'request completed', call.spanId],
        ['gateway', 'request completed', front.spanId],
      ],
    );
    const durations = points('http.server.request.duration');
    expect(
      durations.map((point) => [point.service, point.attributes['http.route'], point.count]),
    ).to.have.deep.members([
      ['gateway', '/stock/:sku', 1],
      ['inventory', '/stock/:sku', 1],
    ]);
    expect(text + gateway.stdout).not.to.include(SECRET);
  });

  it('loses nothing on a SIGTERM in the middle of traffic', async () => {
    const collector = await startCollector();
    const gateway = await startGateway({ OTEL_EXPORTER_OTLP_ENDPOINT: collector.url });
    let answered = 0;
    const clients = Array.from({ length: 20 }, async (_, client) => {
      const request =
        client % 2
          ? ['/stock/DEMO-1']
          : ['/echo', { body: `{"pin":"${SECRET}"}`, headers: JSON_TYPE }];
      for (let at = 0; at < 100; at++) {
        if (!(await send(gateway.url + request[0], request[1]).catch(() => {}))) return;
        answered++;
      }
    });
    await until(() => answered > 600, TIMEOUT_MS);
    gateway.child.kill('SIGTERM');
    await Promise.all(clients);
    expect(await gateway.exited).to.equal(0);

    const lines = gateway.lines();
    const exchanges = lines.filter((line) => line.res);
    expect(gateway.exchanges().length).to.be.within(answered, 1999);
    expect(collector.logs).to.have.length(lines.length);
    expect(collector.spans.map((span) => span.spanId).sort()).to.eql(
      exchanges.map((line) => line.span_id).sort(),
    );
    const measured = collector
      .points('http.server.request.duration')
      .reduce((sum, point) => sum + point.count, 0);
    expect(measured).to.equal(exchanges.filter((line) => !line.direction).length);
    expect(collector.text).not.to.include(SECRET);
  });

  it('passes its own span on to the upstream', async () => {
    const upstream = await listen((req, res) => res.end(req.headers.traceparent));
    const gateway = await startGateway({ UPSTREAM_URL: upstream.url });
    const reply = await send(`${gateway.url}/proxy/a`);
    const line = await gateway.exchangeOf(reply);
    expect(reply.text).to.equal(`00-${line.trace_id}-${line.span_id}-01`);
  });

  it('stops at a misspelt setting, and names the file and the right name', async () => {
    const gateway = await spawnGateway(configured('fault', '{ "logging": { "maxBodyByte": 1 } }'));
    expect(await gateway.exited).to.equal(1);
    expect(gateway.stderr).to.match(
      /lantern\.production\.json:1:\d+: logging\.maxBodyByte .*"maxBodyBytes"/,
    );
    expect(gateway.stderr).not.to.include('    at ');
  });
});
