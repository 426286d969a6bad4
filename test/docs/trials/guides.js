// The trials of the blocks in the README and in the guides for building an app. See index.js.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { test } from 'node:test';
import { expect } from 'chai';
import { expectShownFields } from '../shown.js';
import { answer, DONE, expectAsShown, runNode } from './support.js';

/** What a collector was sent, by the signal's path. */
const exported = {};

export const GUIDE_TRIALS = {
  'README.md 1': {
    async run({ app, call, logged }) {
      answer(app, (ctx) => (ctx.path === '/' ? { token: 'x' } : ctx.throw(409)));
      const { headers } = await call('GET /');
      const { requestId, res } = await logged(DONE);
      expect(requestId).to.equal(headers.get('x-request-id'));
      expect(res.body).to.equal('{"token":"[REDACTED]"}');
      expect((await call('GET /fail')).body).to.include({ status: 409 });
    },
  },
  'README.md 2': {
    async run({ paste, logged, shown }) {
      const reply = await paste('curl');
      const line = await logged('request errored');
      expectShownFields(line, shown);
      expect(line.err.stack).to.include(shown.err.message);
      expect(reply + readFileSync('out.log', 'utf8')).not.to.include('quiet-otter');
    },
  },
  'docs/guides/quick-start.md 1': {
    async run({ call, paste }) {
      expect(await paste('curl')).to.include('Kata sandi minimal 12 karakter.');
      const body = { email: 'a@example.com', password: 'x'.repeat(12) };
      expect((await call('POST /signup', body)).body).to.eql({ welcome: 'a@example.com' });
    },
  },
  'docs/guides/existing-app.md 1': {
    async run({ paste, logged, shown }) {
      expect(await paste('curl')).to.equal('{"token":"abc"}');
      const { req, res, requestId, ...line } = await logged(DONE);
      expect(res.headers).to.include({ 'x-request-id': requestId, 'x-correlation-id': requestId });
      const rest = { ...line, requestId, responseTime: shown.responseTime };
      for (const name of ['time', 'pid', 'hostname']) delete rest[name];
      delete req.headers;
      delete res.headers;
      expectAsShown({ ...rest, req, res }, shown);
      expect(await logged('signing in')).to.include({ requestId });
    },
  },
  'docs/guides/keep-pino-http.md 1': {
    async run({ paste, logged, shown }) {
      await paste('curl');
      const line = await logged(DONE);
      expectShownFields(line, shown);
      expect(line.req.id).to.equal(1);
    },
  },
  'docs/guides/from-koa-pino-logger.md 1': {
    async run({ paste, logged, shown }) {
      await paste('curl');
      const line = await logged(DONE);
      expectShownFields(line, shown);
      expect(line.req).not.to.have.property('id');
      const own = await logged('listing orders');
      expect(own).to.include({ requestId: line.requestId }).and.not.to.have.property('req');
    },
  },
  'docs/guides/from-scope-per-request.md 1': {
    async run({ call, shown, until }) {
      expectAsShown((await call('GET /')).body, shown);
      await until(() => readFileSync('out.log', 'utf8') === 'disposed\n');
    },
  },
  'docs/guides/own-fields.md 1': {
    async run({ call, logged, shown }) {
      const as = (tenant) => call('GET /', undefined, { 'x-tenant': tenant });
      expect((await as('acme')).body).to.equal('Hello, t1');
      expectShownFields(await logged(DONE), shown);
      expect((await as('other')).status).to.equal(404);
    },
  },
  'docs/guides/axios.md 1': {
    async run({ call, lines, origin, shown, until }) {
      const { body, headers } = await call('GET /order');
      expect(body).to.eql({ left: 3 });
      await until(() => lines().length === 3);
      const id = headers.get('x-request-id');
      expect(lines().map((line) => line.correlationId)).to.eql([id, id, id]);
      const outbound = lines().find((line) => line.direction === 'outbound');
      shown.req.url = shown.req.url.replace('http://127.0.0.1:3000', origin);
      expectShownFields(outbound, shown);
      expect(outbound.requestId).to.equal(id);
    },
  },
  'docs/guides/own-opentelemetry-sdk.md 1': {
    async before() {
      const collector = createServer(async (req, res) => {
        exported[req.url] = Buffer.concat(await req.toArray()).toString();
        res.end();
      });
      await once(collector.listen(0, '127.0.0.1'), 'listening');
      process.env.OTEL_EXPORTER_OTLP_ENDPOINT = `http://127.0.0.1:${collector.address().port}`;
    },
    async run({ call, logged, sdk }) {
      await call('GET /?token=abc');
      const { trace_id: traceId, span_id: spanId, requestId } = await logged(DONE);
      await sdk.shutdown();
      const [span] = JSON.parse(exported['/v1/traces']).resourceSpans[0].scopeSpans[0].spans;
      expect(span).to.include({ traceId, spanId });
      const query = { key: 'url.query', value: { stringValue: 'token=[REDACTED]' } };
      expect(span.attributes).to.deep.include(query);
      expect(exported['/v1/logs']).to.include(requestId);
      expect(exported['/v1/metrics']).to.include('http.server.request.duration');
    },
  },
  'docs/guides/koa-session.md 1': {
    async run({ call, shown }) {
      const cookies = (await call('GET /')).headers.getSetCookie();
      const cookie = cookies.map((each) => each.split(';')[0]).join('; ');
      expectAsShown((await call('GET /', undefined, { cookie })).body, shown);
    },
  },
  'docs/guides/envelopes.md 1': {
    run: async ({ paste, shown }) => expectShownFields(JSON.parse(await paste('curl')), shown),
  },
  'docs/guides/test-logs.md 1': {
    async run({ file }) {
      await test("waits for the guide's test, which comes first", () => {});
      // Its verdict is the exit code, which this process does not keep.
      expect(await runNode(file))
        .to.match(/pass 1$/m)
        .and.not.to.include('requestId');
    },
  },
  'docs/guides/test-services.md 1': { run: ({ owner }) => expect(owner).to.equal('t1/u1') },
  'docs/outbound.md 1': {
    async run({ call, logged, stop }) {
      await call('GET /');
      expect(await logged('request completed')).to.include({ direction: 'outbound' });
      stop();
    },
  },
};
