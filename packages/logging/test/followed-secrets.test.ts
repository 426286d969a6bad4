import { gzipSync } from 'node:zlib';
import { addLogFields } from '@koa-lantern/context';
import { createFetch } from '@koa-lantern/logging';
import { createRedactor, keyedHash } from '@koa-lantern/redact';
import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { expect } from 'chai';
import { listen, send, until } from '../../../test/support/http.js';
import { BODIES, JSON_HEADERS, reply, serve } from './support.js';

const M = '[REDACTED]';
const P = 'quiet-otter-77';
const T = 'q7ZxK2mWv9RbT4nLc8HsY3dJf6GpA1eU';
const LOGIN = { headers: JSON_HEADERS, body: `{"email":"ada@example.com","password":"${P}"}` };

/** Sends one request, and gives its lines once no secret is found in them. */
async function linesOf({ path = '/', ...request }, handler, options = {}) {
  const { url, log } = await serve(options, bodyParser(), handler);
  await send(url + path, request);
  await log.exchange();
  expect(log.text()).not.to.include(P).and.not.to.include(T);
  return log.lines;
}

const throwing = (message, fields) => () => {
  throw Object.assign(new Error(message), fields);
};

describe('a secret that is seen again', () => {
  for (const [name, options] of [
    ['off', {}],
    ['on', BODIES],
  ]) {
    it(`is masked in a message, with bodies ${name}`, async () => {
      const warn = (ctx) => ctx.log.warn(`login failed for ada with ${P}`);
      const [line] = await linesOf(LOGIN, warn, options);
      expect(line.msg).to.equal(`login failed for ada with ${M}`);
    });

    it(`is masked in an error, with bodies ${name}`, async () => {
      const [{ err }] = await linesOf(LOGIN, throwing(`${P} is weak`, { given: [P] }), options);
      expect(err).to.deep.include({ message: `${M} is weak`, given: [M] });
    });
  }

  it("is masked in an ORM's error and in a failing row", async () => {
    const statement = 'Failed query: insert into users values ($1,$2)\nparams: ';
    const detail = `Failing row contains (7, ada@example.com, ${P}, null).`;
    const fields = { params: ['ada@example.com', P], detail };
    const [{ err }] = await linesOf(LOGIN, throwing(`${statement}ada@example.com,${P}`, fields));
    expect(err).to.include({ message: statement + M, detail: `Failing row contains (${M}).` });
  });

  it("is masked in a validator's reply", async () => {
    const message = (value) => `"password" with value "${value}" is too weak`;
    const [{ res }] = await linesOf(LOGIN, reply({ message: message(P) }), BODIES);
    expect(JSON.parse(res.body)).to.eql({ message: message(M) });
  });

  it('is followed from a header into the reply and into a field', async () => {
    const unknown = reply({ error: `We do not know ${T}.` });
    const [{ res }] = await linesOf({ headers: { 'X-Api-Key': T } }, unknown, BODIES);
    expect(res.body).to.equal(`{"error":"We do not know ${M}."}`);
    const warn = (ctx) => ctx.log.warn({ lookup: T }, 'unknown');
    const [line] = await linesOf({ headers: { Authorization: `Bearer ${T}` } }, warn);
    expect(line.lookup).to.equal(M);
  });

  it('is followed from a cookie, unless that is a plain word', async () => {
    const headers = { Cookie: `theme=dark; sid=${T}` };
    const [line] = await linesOf({ headers }, (ctx) => ctx.log.info(`dark GET sess:${T}`));
    expect(line.msg).to.equal(`dark GET sess:${M}`);
  });

  it('is followed from the query and from a route parameter', async () => {
    const router = new Router().get('/undo/:token', (ctx) => ctx.log.info(`${P} ${T}`));
    const [line] = await linesOf({ path: `/undo/${P}?access_token=${T}` }, router.routes());
    expect(line.msg).to.equal(`${M} ${M}`);
  });

  it('is followed from the reply back into the request', async () => {
    const request = {
      path: `/?was=${T}`,
      headers: { ...JSON_HEADERS, 'x-was': P },
      body: `["${T}"]`,
    };
    const issue = (ctx) => {
      ctx.set('X-Refresh-Token', P);
      ctx.body = { token: T };
    };
    const [{ req }] = await linesOf(request, issue, BODIES);
    expect([req.url, req.headers['x-was'], req.body]).to.eql([`/?was=${M}`, M, `["${M}"]`]);
  });

  it('is followed from a compressed body, and from past the cut of a long one', async () => {
    const items = Array.from({ length: 5000 }, (_, id) => ({ id }));
    for (const request of [
      { headers: { ...JSON_HEADERS, 'content-encoding': 'gzip' }, body: gzipSync(LOGIN.body) },
      { headers: JSON_HEADERS, body: JSON.stringify({ items, password: P }) },
    ]) {
      const [line] = await linesOf(request, (ctx) => ctx.log.info(`saw ${P}`));
      expect(line.msg).to.equal(`saw ${M}`);
    }
  });

  it('is known although the handler has taken it out of the body', async () => {
    const [line] = await linesOf(LOGIN, (ctx) => {
      delete ctx.request.body.password;
      ctx.log.info(`saw ${P}`);
    });
    expect(line.msg).to.equal(`saw ${M}`);
  });

  it('is masked in bindings and added fields that are older than the secret', async () => {
    const [line] = await linesOf({}, (ctx) => {
      const child = ctx.log.child({ bound: T });
      addLogFields({ added: T });
      child.info({ token: T }, 'issued');
    });
    expect(line).to.include({ bound: M, added: M });
  });

  it('is followed into and out of a call', async () => {
    const upstream = await listen((req, res) =>
      res.writeHead(401, JSON_HEADERS).end(`{"error":"${T} and ${P} are unknown"}`),
    );
    const lines = await linesOf(LOGIN, async (ctx) => {
      const call = createFetch({ logger: ctx.log, ...BODIES });
      const response = await call(upstream.url, { headers: { 'x-api-key': T } });
      ctx.log.warn((await response.json()).error);
    });
    await until(() => lines.length === 3);
    const texts = lines.map((line) => JSON.stringify(line));
    expect(texts.filter((text) => text.includes(`${M} and ${M} are unknown`))).to.have.length(2);
  });

  it('gets the mask of a censor function in the body, too, after an earlier line', async () => {
    const redactor = createRedactor({ censor: keyedHash('sixteen bytes or more') });
    const options = { ...BODIES, loggerOptions: { redactor } };
    const [{ msg }, { req }] = await linesOf(LOGIN, (ctx) => ctx.log.info(P), options);
    expect([msg, JSON.parse(req.body).password]).to.eql([redactor.mask(P), redactor.mask(P)]);
  });

  it('is left with `follow: false`', async () => {
    const loggerOptions = { redactor: createRedactor({ follow: false }) };
    const { url, log } = await serve({ loggerOptions }, bodyParser(), (ctx) => ctx.log.info(P));
    await send(url, LOGIN);
    expect(log.lines[0].msg).to.equal(P);
  });
});

describe('the evidence of a request', () => {
  const headers = { ...JSON_HEADERS, 'x-request-id': 'req-4711', 'user-agent': 'curl/8.5.0' };
  const CHOSEN = `req-4711 /accounts/12345678 12345678 accounts DELETE 127.0.0.1 curl/8.5.0
    statusCode completed ada-lovelace`.split(/\s+/);

  for (const password of CHOSEN) {
    it(`outlasts the password ${password}`, async () => {
      const body = JSON.stringify({ password });
      const router = new Router().delete('/accounts/:id', (ctx) => {
        ctx.state.requestContext.user = { id: 'ada-lovelace' };
        ctx.status = 204;
      });
      const { url, log } = await serve(BODIES, router.routes());
      const sized = { ...headers, 'content-length': body.length };
      await send(`${url}/accounts/12345678`, { method: 'DELETE', headers: sized, body });
      const { req, res, ...line } = await log.exchange();
      expect(line).to.include({
        requestId: 'req-4711',
        userId: 'ada-lovelace',
        msg: 'request completed',
      });
      expect(req).to.include({
        method: 'DELETE',
        url: '/accounts/12345678',
        route: '/accounts/:id',
        remoteAddress: '127.0.0.1',
        body: `{"password":"${M}"}`,
      });
      expect([req.headers['user-agent'], res.statusCode]).to.eql(['curl/8.5.0', 204]);
    });
  }
});
