import { tracingChannel } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { runWithContext } from '@koa-lantern/context';
import { createFetch } from '@koa-lantern/logging';
import { expect } from 'chai';
import { listen, send, sleep, until } from '../../../test/support/http.js';
import { BODIES, JSON_HEADERS, memoryLogger, SECRET, serve } from './support.js';

const BODY = `{"password":"${SECRET}"}`;
const MASKED = '{"password":"[REDACTED]"}';
const inContext = (work) => runWithContext({ correlationId: 'c-1', tenantId: 'acme' }, work);

/** A server that notes what it gets, and answers with `respond`. */
async function upstream(respond = (res) => res.writeHead(200, JSON_HEADERS).end(BODY)) {
  const seen = [];
  const served = await listen(async (req, res) => {
    const body = Buffer.concat(await req.toArray()).toString();
    seen.push({ method: req.method, url: req.url, headers: req.headers, body });
    respond(res, req);
  });
  return { ...served, seen };
}

function logging(options) {
  const { log, logger } = memoryLogger();
  return { log, call: createFetch({ logger, ...BODIES, ...options }) };
}

const rejection = (promise) =>
  promise.then(
    () => expect.fail('it resolved'),
    (error) => error,
  );

describe('createFetch: headers', () => {
  it('passes on the correlation id and chosen fields, but replaces none of the caller’s', async () => {
    const { url, seen } = await upstream();
    const contextHeaders = {
      'X-Tenant': 'tenantId',
      'X-User': (context) => context.user.id,
      'X-Bad': () => 'a\r\nb',
      'X-Own': 'tenantId',
    };
    const call = createFetch({ contextHeaders });
    const headers = new Headers({ 'x-own': 'mine' });
    await inContext(() => call(url, { headers }));
    await call(url);
    expect(seen[0].headers).to.include({
      'x-correlation-id': 'c-1',
      'x-tenant': 'acme',
      'x-own': 'mine',
    });
    expect(seen[0].headers).not.to.have.any.keys('x-user', 'x-bad');
    expect(seen[1].headers).not.to.have.any.keys('x-correlation-id', 'x-tenant');
    expect([...headers]).to.eql([['x-own', 'mine']]);
  });

  it('sends them to listed hosts only', async () => {
    const sent = [];
    const fetch = async (url, { headers }) => {
      if (headers.has('x-correlation-id')) sent.push(url);
      return new Response();
    };
    const call = createFetch({
      fetch,
      hosts: ['API.test', '*.inner.test', 'db.test:443', '[::1]:81'],
    });
    const listed = [
      'http://api.test:9',
      'http://a.b.inner.test',
      'https://db.test',
      'http://[::1]:81',
    ];
    const others = [
      'http://api.test.x',
      'http://xinner.test',
      'http://db.test',
      'http://api.test@x',
    ];
    await inContext(() => Promise.all([...listed, ...others].map((url) => call(url))));
    expect(sent).to.eql(listed);
  });

  for (const status of [301, 303, 307]) {
    it(`follows a ${status} as fetch does, without taking them to another host`, async () => {
      const other = await upstream();
      const first = await upstream((res, req) =>
        res.writeHead(status, { location: req.url === '/' ? '/next' : `${other.url}/end` }).end(),
      );
      const init = { method: 'POST', body: BODY, headers: { ...JSON_HEADERS, authorization: 'a' } };
      const call = createFetch({ hosts: [`127.0.0.1:${first.port}`] });
      await fetch(first.url, init);
      for (const args of [[first.url, init], [new Request(first.url, init)]]) {
        const response = await inContext(() => call(...args));
        expect([response.redirected, response.url, await response.text()]).to.eql([
          true,
          `${other.url}/end`,
          BODY,
        ]);
        expect(other.seen.at(-1)).to.eql(other.seen[0]);
        expect(first.seen.at(-1)).to.eql({
          ...first.seen[1],
          headers: { ...first.seen[1].headers, 'x-correlation-id': 'c-1' },
        });
      }
    });
  }

  it('gives up on a loop of redirects', async () => {
    const { url, seen } = await upstream((res) => res.writeHead(302, { location: '/' }).end());
    const error = await rejection(inContext(() => createFetch({ hosts: ['127.0.0.1'] })(url)));
    expect([error.message, seen.length]).to.eql(['fetch failed', 21]);
  });

  it('lets a subscriber of its channel add one', async () => {
    const { url, seen } = await upstream();
    let status;
    const subscribers = {
      start: (call) => call.headers.set('x-span', '1'),
      asyncEnd: (call) => (status = call.status),
    };
    tracingChannel('koa-lantern:fetch').subscribe(subscribers);
    await createFetch()(url).finally(() =>
      tracingChannel('koa-lantern:fetch').unsubscribe(subscribers),
    );
    expect([seen[0].headers['x-span'], status]).to.eql(['1', 200]);
  });

  it('names a bad option', () => {
    expect(() => createFetch({ hosts: ['https://a.test'] })).to.throw(
      /"hosts\[0\]" must be a host such as/,
    );
    expect(() => createFetch({ contextHeaders: { 'a b': 'tenantId' } })).to.throw(
      '"contextHeaders"',
    );
  });
});

describe('createFetch: the line', () => {
  it('has the exchange line’s shape, masked, while both ends get the real bytes', async () => {
    const { url, seen } = await upstream();
    const { log, call } = logging();
    const init = { method: 'post', body: BODY, headers: { ...JSON_HEADERS, 'x-api-key': SECRET } };
    const response = await inContext(() => call(`${url}/a?key=${SECRET}`, init));
    expect([await response.text(), seen[0].body]).to.eql([BODY, BODY]);
    const line = await log.exchange();
    expect(line).to.include({
      level: 30,
      direction: 'outbound',
      correlationId: 'c-1',
      msg: 'request completed',
    });
    expect(line.req).to.include({
      method: 'POST',
      url: `${url}/a?key=[REDACTED]`,
      body: MASKED,
      bodySize: 24,
    });
    expect(line.res).to.include({ statusCode: 200, body: MASKED, bodySize: 24 });
    expect(log.text()).not.to.contain(SECRET);
  });

  it('goes to the request’s logger if none is given', async () => {
    const { url: target } = await upstream();
    const call = createFetch();
    const { url, log } = await serve({}, () => call(target));
    await send(url);
    await log.exchange(1);
    expect(log.lines.map((line) => line.direction)).to.eql(['outbound', undefined]);
    expect(log.lines[0].requestId).to.equal(log.lines[1].requestId);
  });

  const form = new FormData();
  form.set('pin', SECRET);
  form.set('photo', new Blob([SECRET], { type: 'image/png' }), 'a.png');
  const json = (body) => ({ method: 'POST', headers: JSON_HEADERS, body });
  const KINDS = {
    URLSearchParams: [
      (url) => [url, { method: 'POST', body: new URLSearchParams({ pin: SECRET }) }],
      'pin=[REDACTED]',
    ],
    bytes: [(url) => [url, json(Buffer.from(BODY))], MASKED],
    'a Blob': [(url) => [url, json(new Blob([BODY]))], MASKED],
    'a Request': [(url) => [new Request(url, json(BODY))], MASKED],
    FormData: [
      (url) => [url, { method: 'POST', body: form }],
      '{"pin":"[REDACTED]","photo":{"name":"a.png","type":"image/png","size":9}}',
    ],
    'a stream': [(url) => [url, { ...json(new Blob([BODY]).stream()), duplex: 'half' }], 'unread'],
  };
  for (const [kind, [argumentsFor, expected]] of Object.entries(KINDS)) {
    it(`shows a request body given as ${kind}, which is still sent`, async () => {
      const { url, seen } = await upstream();
      const { log, call } = logging();
      await call(...argumentsFor(url));
      const { req } = await log.exchange();
      expect(req.body ?? req.bodyOmitted).to.equal(expected);
      expect(seen[0].body).to.contain(SECRET);
    });
  }

  it('has the start of a long, compressed reply, which the caller can read much later', async () => {
    const text = `{"pin":1,"a":"${'x'.repeat(3_000_000)}"}`;
    const bytes = gzipSync(text);
    const headers = { ...JSON_HEADERS, 'content-encoding': 'gzip', 'content-length': bytes.length };
    const { url } = await upstream((res) => res.writeHead(200, headers).end(bytes));
    const { log, call } = logging({ maxBodyBytes: 16 });
    const response = await call(url);
    const { res } = await log.exchange();
    expect(res).to.include({
      body: '{"pin":"[REDACTED]","a":"xx…[TRUNCATED]',
      bodySize: bytes.length,
    });
    setFlagsFromString('--expose-gc');
    for (let round = 0; round < 3; round++) await sleep(10).then(runInNewContext('gc'));
    expect((await response.text()) === text).to.equal(true);
  });

  it('does not hold an endless reply back, nor keep it open once the caller cancels', async () => {
    let closed = false;
    const { url } = await upstream((res) => {
      res
        .on('close', () => (closed = true))
        .writeHead(200, JSON_HEADERS)
        .write('[1,');
    });
    const { log, call } = logging();
    const reader = (await call(url)).body.getReader();
    expect(Buffer.from((await reader.read()).value).toString()).to.equal('[1,');
    expect(log.lines).to.eql([]);
    await reader.cancel();
    await until(() => closed);
    expect((await log.exchange()).res.body).to.equal('[1,…[TRUNCATED]');
  });

  it('lets the caller abort in the middle of the reply', async () => {
    const { url } = await upstream((res) => res.writeHead(200, JSON_HEADERS).write('[1,'));
    const { log, call } = logging();
    const controller = new AbortController();
    const reading = (await call(url, { signal: controller.signal })).text();
    await sleep(10);
    controller.abort();
    expect((await rejection(reading)).name).to.equal('AbortError');
    expect((await log.exchange()).res.bodyTruncated).to.equal(true);
  });

  it('has bodies on errors only, if so asked, and a level by status', async () => {
    const { url } = await upstream((res, req) =>
      res.writeHead(Number(req.url.slice(1)), JSON_HEADERS).end('1'),
    );
    const { log, call } = logging({ responseBody: 'on-error' });
    for (const [index, status] of [200, 404, 503].entries())
      await call(`${url}/${status}`).then(() => log.exchange(index));
    expect(log.lines.map(({ level, res }) => [level, res.body])).to.eql([
      [30, undefined],
      [40, '1'],
      [50, '1'],
    ]);
  });

  it('tells a failure from an abort, and the caller gets fetch’s own error', async () => {
    const { url, server } = await upstream((res, req) => req.url === '/reset' && res.destroy());
    const { log, call } = logging();
    expect((await rejection(call(`${url}/reset`))).message).to.equal('fetch failed');
    const controller = new AbortController();
    const waiting = rejection(call(url, { signal: controller.signal }));
    await once(server, 'request');
    controller.abort();
    expect((await waiting).name).to.equal('AbortError');
    expect((await rejection(call('/relative'))).message).to.contain('Failed to parse URL');
    await log.exchange(1);
    expect(
      log.lines.map(({ level, aborted, err, res }) => [level, aborted, err?.type, res]),
    ).to.eql([
      [50, undefined, 'TypeError', {}],
      [30, true, undefined, {}],
    ]);
  });
});
