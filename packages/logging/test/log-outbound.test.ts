import { once } from 'node:events';
import http from 'node:http';
import { gzipSync } from 'node:zlib';
import { runWithContext } from '@koa-lantern/context';
import { createFetch, createLogger, logOutbound } from '@koa-lantern/logging';
import { expect } from 'chai';
import * as undici from 'undici';
import { listen, send, sleep, until } from '../../../test/support/http.js';
import { freePort } from '../../../test/support/ports.js';
import { CLIENTS } from './clients.js';
import { BODIES, JSON_HEADERS, memoryLogger, SECRET, serve } from './support.js';

const stops = [];
function watch(options) {
  const { log, logger } = memoryLogger();
  stops.push(logOutbound({ logger, ...options }));
  return { log, logger, stop: stops.at(-1) };
}
const as = (id, work) => runWithContext({ requestId: id, correlationId: id }, work);

async function startUpstream(answer = (_req, res) => res.end()) {
  const seen = [];
  const upstream = await listen(async (req, res) => {
    await req.toArray();
    seen.push({ url: req.url, id: req.headers['x-correlation-id'] });
    answer(req, res);
  });
  return { ...upstream, seen, host: `127.0.0.1:${upstream.port}` };
}

describe('logOutbound', () => {
  afterEach(() => stops.splice(0).forEach((stop) => stop()));

  for (const [name, call] of Object.entries(CLIENTS)) {
    describe(`with ${name}`, () => {
      it('logs a call with both bodies masked, and follows its secrets', async () => {
        const upstream = await startUpstream((_req, res) =>
          res
            .writeHead(201, { ...JSON_HEADERS, 'content-encoding': 'gzip' })
            .end(gzipSync('{"token":"abc","n":1}')),
        );
        const { log, logger } = watch({ ...BODIES, hosts: [upstream.host] });
        await as('c1', async () => {
          const headers = { ...JSON_HEADERS, authorization: 'Bearer abc' };
          await call(`${upstream.url}/login?api_key=abc`, {
            method: 'POST',
            headers,
            body: `{"password":"${SECRET}"}`,
          });
          logger.info(`sent ${SECRET}`);
        });
        const line = await log.exchange();
        expect(line).to.include({ direction: 'outbound', correlationId: 'c1', level: 30 });
        expect(line.req).to.include({
          method: 'POST',
          url: `${upstream.url}/login?api_key=[REDACTED]`,
          body: '{"password":"[REDACTED]"}',
        });
        expect(line.res).to.include({ statusCode: 201, body: '{"token":"[REDACTED]","n":1}' });
        expect([upstream.seen[0].id, log.exchanges().length]).to.eql(['c1', 1]);
        expect(log.text()).not.to.include(SECRET).and.not.include('Bearer abc');
      });

      it("gives ids only to hosts, also after a redirect, and keeps the caller's own", async () => {
        const other = await startUpstream();
        const listed = await startUpstream((req, res) =>
          res.writeHead(req.url === '/away' ? 302 : 200, { location: other.url }).end(),
        );
        watch({ hosts: [listed.host] });
        await as('c1', async () => {
          await call(other.url, {
            headers: { host: listed.host.replace('127.0.0.1', 'localhost') },
          });
          await call(listed.url, { headers: { 'X-Correlation-Id': 'own' } });
          await call(`${listed.url}/away`);
        });
        expect(listed.seen.map(({ id }) => id)).to.eql(['own', 'c1']);
        expect(new Set(other.seen.map(({ id }) => id))).to.eql(new Set([undefined]));
      });

      it('keeps contexts apart on connections that are used again', async () => {
        const upstream = await startUpstream();
        const { log } = watch({ responseBody: true });
        const lane = async (lane) => {
          for (let n = 0; n < 10; n++)
            await as(`c${lane}-${n}`, () => call(`${upstream.url}/c${lane}-${n}`));
        };
        await Promise.all([0, 1, 2].map(lane));
        await call(`${upstream.url}/undefined`);
        await log.exchange(30);
        for (const { url, id } of upstream.seen) expect(url).to.equal(`/${id}`);
        for (const line of log.lines)
          expect(line.req.url).to.equal(`${upstream.url}/${line.correlationId}`);
      });

      it('logs a connection that is refused', async () => {
        const { log } = watch();
        await call(`http://127.0.0.1:${await freePort()}/`).catch(() => {});
        const line = await log.exchange();
        expect([line.level, line.err.code, line.res]).to.eql([50, 'ECONNREFUSED', {}]);
      });
    });
  }

  const QUEUES = {
    'an http.Agent': () => {
      const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
      return (url) => CLIENTS['node:http'](url, { agent });
    },
    'an undici Agent': () => {
      const dispatcher = new undici.Agent({ connections: 1 });
      return (url) => CLIENTS['undici.request'](url, { dispatcher });
    },
  };
  for (const [name, open] of Object.entries(QUEUES)) {
    it(`knows whose call has waited for the one connection of ${name}`, async () => {
      const [upstream, call, { log }] = [await startUpstream(), open(), watch()];
      await Promise.all([...'abcde'].map((id) => as(id, () => call(`${upstream.url}/${id}`))));
      await log.exchange(4);
      for (const { url, id } of upstream.seen) expect(url).to.equal(`/${id}`);
      for (const line of log.lines)
        expect(line.req.url).to.equal(`${upstream.url}/${line.correlationId}`);
    });
  }

  it("gives a call that undici starts by itself its own id or none, and never another's", async () => {
    const upstream = await startUpstream((req, res) =>
      res.writeHead(req.url.endsWith('/') ? 200 : 302, { location: `${req.url}/` }).end(),
    );
    const { log } = watch();
    const dispatcher = new undici.Agent({ connections: 1 });
    const redirecting = dispatcher.compose(undici.interceptors.redirect({ maxRedirections: 1 }));
    await Promise.all(
      [...'abc'].map((id) =>
        as(id, () => CLIENTS["undici's fetch"](`${upstream.url}/${id}/`, { dispatcher })),
      ),
    );
    for (const id of 'de')
      await as(id, () =>
        CLIENTS['undici.request'](`${upstream.url}/${id}`, { dispatcher: redirecting }),
      );
    await log.exchange(6);
    for (const { url, id } of upstream.seen) expect(id).to.be.oneOf([url[1], undefined]);
    for (const { req, correlationId } of log.lines)
      expect(correlationId).to.be.oneOf([new URL(req.url).pathname[1], undefined]);
  });

  it('goes by the port that is called, whatever the Host header says', async () => {
    const [listed, other] = [await startUpstream(), await startUpstream()];
    watch({ hosts: [listed.host] });
    await as('c1', async () => {
      await send(other.url, { headers: { host: listed.host } });
      await send(listed.url, { headers: { host: 'api.example' } });
    });
    expect([other.seen[0].id, listed.seen[0].id]).to.eql([undefined, 'c1']);
  });

  it("masks a call's secrets while it waits for its answer", async () => {
    const upstream = await startUpstream(() => {});
    const { log, logger } = watch();
    await as('c1', async () => {
      const headers = { ...JSON_HEADERS, authorization: 'Bearer quiet-otter-77' };
      CLIENTS.axios(upstream.url, {
        method: 'POST',
        headers,
        body: `{"password":"${SECRET}"}`,
      }).catch(() => {});
      await until(() => upstream.seen[0]);
      logger.info(`using quiet-otter-77 and ${SECRET}`);
    });
    expect(log.lines[0].msg).to.equal('using [REDACTED] and [REDACTED]');
  });

  it('adds the id to headers that are given as a list, and calls a destroyed request aborted', async () => {
    const upstream = await startUpstream((req, res) => req.url === '/hang' || res.end());
    const { log } = watch();
    await as('c1', () => CLIENTS['node:http'](upstream.url, { headers: ['Host', upstream.host] }));
    const request = http.get(`${upstream.url}/hang`).on('error', () => {});
    await until(() => upstream.seen[1]);
    request.destroy();
    expect(upstream.seen[0].id).to.equal('c1');
    expect(await log.exchange(1)).to.include({ aborted: true, level: 30 });
  });

  it('does not read a response for the caller, and does not wait for one that never ends', async () => {
    const upstream = await startUpstream((_req, res) =>
      res.writeHead(200, JSON_HEADERS).write('{"a":'),
    );
    const { log } = watch({ responseBody: true });
    const [response] = await once(http.get(upstream.url), 'response');
    expect((await log.exchange()).res).to.include({
      body: '{"a":…[TRUNCATED]',
      bodyTruncated: true,
    });
    expect([response.readableFlowing, String(response.read())]).to.eql([null, '{"a":']);
    response.destroy();
  });

  it('logs a call of createFetch once, and any call once if it is on twice', async () => {
    const upstream = await startUpstream();
    const [first, second] = [watch(), watch()];
    await createFetch({ logger: first.logger })(upstream.url);
    await createFetch()(upstream.url);
    await send(upstream.url);
    await second.log.exchange(1);
    expect([first.log.lines.length, second.log.lines.length]).to.eql([1, 2]);
  });

  it("uses the request's logger if it has none", async () => {
    const upstream = await startUpstream();
    stops.push(logOutbound());
    const app = await serve(
      {},
      async (ctx) => void (ctx.status = (await fetch(upstream.url)).status),
    );
    await send(app.url);
    const [call, request] = [await app.log.exchange(0), await app.log.exchange(1)];
    expect(call).to.include({ direction: 'outbound', requestId: request.requestId });
  });

  it("does not log the calls of a logger's destination", async () => {
    const upstream = await startUpstream();
    const logger = createLogger(
      {},
      { write: (body) => void sleep(1).then(() => send(`${upstream.url}/lines`, { body })) },
    );
    stops.push(logOutbound({ logger }));
    await send(upstream.url);
    await until(() => upstream.seen[1]);
    await sleep(100);
    expect(upstream.seen.map(({ url }) => url)).to.eql(['/', '/lines']);
  });

  it('is undone without a trace', async () => {
    const upstream = await startUpstream();
    const before = Object.getOwnPropertyNames(http.ClientRequest.prototype);
    const { log, stop } = watch();
    [stop, stop].forEach((each) => each());
    await as('c1', () => Promise.all([send(upstream.url), fetch(upstream.url)]));
    expect([log.lines, upstream.seen.map(({ id }) => id)]).to.eql([[], [undefined, undefined]]);
    expect(Object.getOwnPropertyNames(http.ClientRequest.prototype)).to.eql(before);
  });

  it('names itself when an option is wrong', () => {
    expect(() => logOutbound({ hosts: ['http://a/'] })).to.throw(/^logOutbound: "hosts\[0\]"/);
  });
});
