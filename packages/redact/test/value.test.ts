import { createRedactor } from '@koa-lantern/redact';
import { expect } from 'chai';
import { once } from 'node:events';
import http from 'node:http';
import { listen } from '../../../test/support/http.js';
import { JWT } from './samples.js';

const redactor = createRedactor();
const R = '[REDACTED]';

function deepFreeze(value) {
  Object.values(value).forEach((each) => each && typeof each === 'object' && deepFreeze(each));
  return Object.freeze(value);
}

describe('redactor.value', () => {
  it('masks a copy and leaves its input alone', () => {
    const make = () => ({
      a: [{ Password: 'x', secret: { b: 1 }, note: JWT, n: 4111111111111111 }],
    });
    const input = deepFreeze(make());
    expect(redactor.value(input)).to.eql({ a: [{ Password: R, secret: R, note: R, n: R }] });
    expect(input).to.eql(make());
  });

  it('masks the value of a name-and-value pair', () => {
    const pairs = (value) => [
      { value, name: 'password' },
      { name: 'user', value: 'ada' },
    ];
    expect(redactor.value(pairs('x'))).to.eql(pairs(R));
  });

  it('masks a value that its neighbour names', () => {
    const make = (secret) => ({
      spawnargs: ['--token', secret, '--user', 'ada'],
      entries: Object.entries({ password: secret, user: 'ada' }),
      required: ['password', 'email'],
      credit: { type: 'password', value: secret },
      grant: { code: secret, grant_type: 'authorization_code' },
      config: { url: '/maps', params: { key: secret, q: 'Paris' } },
      params: { code: 'SPRING' },
    });
    expect(redactor.value(make('x'))).to.eql(make(R));
  });

  it('gives JSON for what JSON cannot hold', () => {
    const shared = { a: 1 };
    const revoked = Proxy.revocable({}, {});
    revoked.revoke();
    const input = {
      url: new URL('https://ada:x@example.com/?code=x'),
      big: 9007199254740993n,
      date: new Date(0),
      bytes: Buffer.from('password=x'),
      map: new Map([['token', 'x']]),
      set: new Set([1]),
      headers: new Headers({ cookie: 'a=1', accept: '*/*' }),
      search: new URLSearchParams('code=x&a=1&a=2'),
      twice: [shared, shared],
      proxy: revoked.proxy,
      custom: { toJSON: () => ({ pin: 1 }) },
      get broken() {
        throw new Error('password=x');
      },
    };
    input.self = input;
    expect(JSON.parse(JSON.stringify(redactor.value(input)))).to.eql({
      url: `https://ada:${R}@example.com/?code=${R}`,
      big: '9007199254740993',
      date: '1970-01-01T00:00:00.000Z',
      bytes: '[Buffer 10 bytes]',
      map: { token: R },
      set: [1],
      headers: { accept: '*/*', cookie: R },
      search: { code: R, a: ['1', '2'] },
      twice: [shared, shared],
      proxy: '[UNREADABLE]',
      custom: { pin: R },
      broken: '[UNREADABLE]',
      self: '[Circular]',
    });
  });

  it('keeps a __proto__ key as data', () => {
    const copy = redactor.value(JSON.parse('{"__proto__":{"pin":1}}'));
    expect(JSON.stringify(copy)).to.equal(`{"__proto__":{"pin":"${R}"}}`);
    expect(Object.getPrototypeOf(copy)).to.equal(Object.prototype);
  });

  it('knows headers as lists, and a parsed query', () => {
    expect(
      redactor.value({
        rawHeaders: ['Cookie', 'x'],
        headers: [['Cookie', 'x']],
        query: { code: 'x' },
      }),
    ).to.eql({ rawHeaders: { Cookie: R }, headers: { Cookie: R }, query: { code: R } });
  });

  it('masks errors with their messages, stacks, causes and members', () => {
    const cause = Object.assign(new TypeError('token=hunter2'), { code: 'E_X', pin: 'hunter2' });
    const copy = redactor.value(new AggregateError([cause], 'db://a:hunter2@db', { cause }));
    expect(JSON.stringify(copy)).not.to.contain('hunter2');
    expect(copy).to.include({ type: 'AggregateError', message: `db://a:${R}@db` });
    expect(copy.stack).to.contain('value.test.ts');
    expect(copy.cause).to.include({ type: 'TypeError', message: `token=${R}`, code: 'E_X' });
    expect(copy.aggregateErrors).to.eql([copy.cause]);
  });

  it("masks and caps an HTTP client's error that holds the outbound request", async () => {
    const { url } = await listen((_req, res) => res.end());
    const request = http.get(`${url}/a?token=hunter2`, { headers: { 'X-Api-Key': 'hunter2' } });
    const [response] = await once(request, 'response');
    const error = Object.assign(new Error('failed'), {
      request,
      rawRequest: request._header,
      response,
      data: { rows: Array(100_000).fill('some text'), text: 'a'.repeat(1_000_000) },
    });
    const copy = redactor.value(error);
    expect(copy.request).to.deep.include({ method: 'GET', url: `/a?token=${R}` });
    expect(copy.rawRequest).to.contain(`X-Api-Key: ${R}\r\nHost: 127.0.0.1`);
    expect(JSON.stringify(copy)).not.to.contain('hunter2');
    expect(JSON.stringify(copy)).to.have.length.below(32_000).and.contain('…[TRUNCATED]');
  });

  it('stops in a structure that is very deep, or shares its parts without end', () => {
    let deep = {};
    let wide = ['leaf'];
    for (let level = 0; level < 100_000; level++) deep = { deep };
    for (let level = 0; level < 50; level++) wide = [wide, wide];
    for (const input of [deep, wide]) {
      expect(JSON.stringify(redactor.value(input)))
        .to.contain('…[TRUNCATED]')
        .and.have.length.below(1e6);
    }
  });
});

describe('redactor.headers', () => {
  it('masks secret headers whole, and secrets inside the others', () => {
    expect(
      redactor.headers({
        'set-cookie': ['a=1', 'b=2'],
        location: '/cb?code=x',
        'content-length': 2,
      }),
    ).to.eql({ 'set-cookie': [R, R], location: `/cb?code=${R}`, 'content-length': 2 });
  });

  it('adds listed headers to the defaults, also in raw text', () => {
    const policy = createRedactor({ headers: ['X-Internal'] });
    expect(
      policy.headers(new Headers({ 'x-internal': 'x', cookie: 'x', 'x-internal-id': '1' })),
    ).to.eql({
      cookie: R,
      'x-internal': R,
      'x-internal-id': '1',
    });
    expect(policy.text('X-Internal: x\r\nHost: a')).to.equal(`X-Internal: ${R}\r\nHost: a`);
  });

  it('shows only listed headers in allow-list mode, and never a secret one', () => {
    const policy = createRedactor({ allowHeaders: ['Accept', 'Cookie'] });
    const headers = { accept: '*/*', cookie: 'x', host: 'a' };
    expect(policy.headers(headers)).to.eql({ accept: '*/*', cookie: R, host: R });
    expect(policy.value({ headers })).to.eql({ headers: policy.headers(headers) });
  });
});
