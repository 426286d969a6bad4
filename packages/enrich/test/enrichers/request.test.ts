import { once } from 'node:events';
import http2 from 'node:http2';
import { hostname } from 'node:os';
import { json, text } from 'node:stream/consumers';
import {
  allEnrichers,
  enrich,
  httpHeaders,
  machineInformation,
  queryParameters,
  requestBody,
} from '@koa-lantern/enrich';
import { expect } from 'chai';
import Koa from 'koa';
import { listen, send } from '../../../../test/support/http.js';
import { serve, serveEnrichers } from '../support.js';

describe('requestTime', () => {
  it('is a Date from during the request', async () => {
    let time;
    const app = await serve([enrich(), (ctx) => (time = ctx.state.requestContext.requestTime)]);
    const before = new Date();
    await app.get();
    expect(time).to.be.a('date').within(before, new Date());
  });
});

describe('requestUrl', () => {
  it('is the URL as it came, masked', async () => {
    const app = await serve([(ctx, next) => ((ctx.url = '/rewritten'), next()), enrich()]);
    const { requestUrl } = await app.context({}, '/cb?page=2&code=hunter2');
    expect(requestUrl).to.equal(`${app.url}/cb?page=2&code=[REDACTED]`);
  });

  it('uses the forwarded host and protocol only behind app.proxy', async () => {
    const headers = { 'x-forwarded-host': 'shop.example', 'x-forwarded-proto': 'https' };
    const direct = await serve(enrich());
    const proxied = await serve(enrich(), { proxy: true });
    expect((await direct.context(headers)).requestUrl).to.equal(`${direct.url}/`);
    expect((await proxied.context(headers)).requestUrl).to.equal('https://shop.example/');
  });

  for (const [head, expected] of [
    [['GET /a HTTP/1.1', 'Host: [::1]:80'], 'http://[::1]:80/a'],
    [['GET /a HTTP/1.1', 'Host: u:hunter2@[/?'], '/a'],
    [['GET /a HTTP/1.0'], '/a'],
    [['OPTIONS * HTTP/1.1', 'Host: a'], '*'],
    [['GET http://[/a HTTP/1.1', 'Host: a'], 'http://[/a'],
  ]) {
    it(`is ${expected} for ${head.join(', ')}`, async () => {
      const reply = await (await serve(enrich())).raw(...head);
      expect(reply.json().requestUrl).to.equal(expected);
    });
  }

  it('masks the password of an absolute target', async () => {
    const app = await serve(enrich());
    const reply = await app.raw('GET http://u:hunter2@shop.example/a HTTP/1.1', 'Host: a');
    expect(reply.json().requestUrl).to.contain('shop.example/a').and.not.contain('hunter2');
  });

  it('is whole over HTTP/2, whose pseudo-headers stay out of httpHeaders', async () => {
    const app = new Koa().use(enrich({ enrichers: allEnrichers() }));
    app.use((ctx) => (ctx.body = ctx.state.requestContext));
    const { url } = await listen(http2.createServer(app.callback()));
    const session = http2.connect(url);
    const context = await json(session.request({ ':path': '/a', accept: '*/*' }));
    session.close();
    await once(session, 'close');
    expect(context).to.include({ requestUrl: `${url}/a`, clientIp: '127.0.0.1' });
    expect(context.httpHeaders).to.eql({ accept: '*/*' });
  });
});

describe('requestBody', () => {
  async function post(options) {
    const app = await serve([
      enrich({ enrichers: [requestBody()] }),
      async (ctx) => {
        ctx.body = { info: ctx.state.requestContext.requestBody, read: await text(ctx.req) };
      },
    ]);
    return (await send(app.url, options)).json();
  }

  it('gives size and media type, and leaves every byte to the handler', async () => {
    const headers = { 'content-type': 'Application/JSON; charset=utf-8' };
    expect(await post({ headers, body: '"é"' })).to.eql({
      info: { size: 4, contentType: 'application/json' },
      read: '"é"',
    });
  });

  it('has no size for a chunked body, and is absent without a body', async () => {
    expect(await post({ body: ['a', 'b'] })).to.eql({ info: {}, read: 'ab' });
    expect(await post({})).to.eql({ read: '' });
  });
});

describe('machineInformation', () => {
  it('describes this process', async () => {
    const context = await (await serveEnrichers(machineInformation())).context();
    expect(context.machineInformation).to.include({ hostname: hostname(), pid: process.pid });
  });
});

describe('httpHeaders', () => {
  const headers = { accept: 'text/csv', authorization: 'Bearer hunter2', 'x-plan': 'paid' };

  it("masks its copy and leaves the request's headers as they are", async () => {
    const app = await serve([
      enrich({ enrichers: [httpHeaders()] }),
      (ctx, next) => (ctx.set('x-seen', ctx.get('authorization')), next()),
    ]);
    const reply = await app.get('/', headers);
    expect(reply.json().httpHeaders).to.include({ ...headers, authorization: '[REDACTED]' });
    expect(reply.headers['x-seen']).to.equal(headers.authorization);
  });

  it('applies include and then exclude, in any letter case, and still masks', async () => {
    const options = { include: ['Accept', 'Authorization', 'X-Plan'], exclude: ['x-PLAN'] };
    const context = await (await serveEnrichers(httpHeaders(options))).context(headers);
    expect(context.httpHeaders).to.eql({ accept: 'text/csv', authorization: '[REDACTED]' });
  });
});

describe('queryParameters', () => {
  async function queryOf(path, options = {}) {
    const app = await serveEnrichers(queryParameters(options));
    return (await app.context({}, path)).queryParameters;
  }

  it('decodes values and lists repeated ones', async () => {
    expect(await queryOf('/?q=a+b%26c&t=1&t=2&t=3&e')).eql({
      q: 'a b&c',
      t: ['1', '2', '3'],
      e: '',
    });
    expect(await queryOf('/')).to.eql({});
  });

  it('masks what is secret in a query', async () => {
    const query = await queryOf('/?code=x&key=x&sig=x&auth[token]=x&pass%77ord=x');
    expect(Object.values(query)).to.eql(Array(5).fill('[REDACTED]'));
  });

  it('keeps names that objects inherit as plain data', async () => {
    const query = await queryOf('/?__proto__=a&__proto__=b&constructor=c');
    expect(JSON.stringify(query)).to.equal('{"__proto__":["a","b"],"constructor":"c"}');
  });

  it('applies include and exclude', async () => {
    expect(await queryOf('/?a=1&b=2&c=3', { include: ['A', 'b'], exclude: ['b'] })).eql({ a: '1' });
  });
});
