import { httpLogger } from '@koa-lantern/logging';
import { createRedactor } from '@koa-lantern/redact';
import Router from '@koa/router';
import { expect } from 'chai';
import Koa from 'koa';
import mount from 'koa-mount';
import { send, sleep } from '../../../test/support/http.js';
import { BODIES, echo, memoryLogger, reply, SECRET, serve } from './support.js';

const POST = { body: 'abcdef', headers: { 'content-type': 'text/plain' } };
const withStatus = (ctx) => echo(ctx).then(() => (ctx.status = Number(ctx.query.status ?? 200)));
const bodiesOf = (log) => log.lines.map(({ req, res }) => [req.body, res.body]);
const NONE = [undefined, undefined];
const fail = () => JSON.parse('');

describe('choosing bodies', () => {
  it('logs them on errors only', async () => {
    const { url, log } = await serve(
      { requestBody: 'on-error', responseBody: 'on-error' },
      withStatus,
    );
    for (const status of [200, 422, 500]) await send(`${url}/?status=${status}`, POST);
    await log.exchange(2);
    expect(bodiesOf(log)).to.eql([NONE, ['abcdef', 'abcdef'], ['abcdef', 'abcdef']]);
  });

  it('asks a predicate at the end, and takes a throw or a promise for no', async () => {
    const requestBody = (ctx) => ctx.status === 201;
    const responseBody = (ctx) => (ctx.status === 201 ? fail() : Promise.reject(new Error('no')));
    const { url, log } = await serve({ requestBody, responseBody }, withStatus);
    for (const status of [200, 201]) await send(`${url}/?status=${status}`, POST);
    await log.exchange(1);
    expect(bodiesOf(log)).to.eql([NONE, ['abcdef', undefined]]);
  });

  it('applies the first override that matches', async () => {
    const overrides = [
      { path: '/login', requestBody: false, responseBody: false },
      { path: ['/users/:id/avatar', /\.csv$/], method: 'post', maxBodyBytes: 2 },
      { path: '/', method: ['PUT'], responseBody: false, requestBody: undefined },
    ];
    const { url, log } = await serve({ ...BODIES, overrides }, echo);
    for (const path of ['/LOGIN/', '/users/7/avatar', '/users/7']) await send(url + path, POST);
    await send(`${url}/a.csv`, { ...POST, method: 'PUT' });
    await log.exchange(3);
    const cut = 'ab…[TRUNCATED]';
    expect(bodiesOf(log)).to.eql([NONE, [cut, cut], ['abcdef', 'abcdef'], ['abcdef', undefined]]);
  });
});

describe('choosing requests', () => {
  it('writes no line for excluded paths, and still gives them ctx.log', async () => {
    const options = { excludePaths: ['/health'], excludeExtensions: ['.css'] };
    const { url, log } = await serve(options, (ctx) => ctx.log.info(ctx.path));
    for (const path of ['/health/live', '/a.css', '/healthy']) await send(url + path);
    await log.exchange();
    expect(log.lines.map((line) => line.msg)).to.eql([
      '/health/live',
      '/a.css',
      '/healthy',
      'request completed',
    ]);
  });

  it('serves the request, and logs none of it, if a path’s predicate throws', async () => {
    const { url, log } = await serve({ ...BODIES, excludePaths: [fail] }, echo);
    expect((await send(url, POST)).text).to.equal('abcdef');
    expect(log.lines.map((line) => line.msg)).to.eql(['the request could not be logged']);
  });

  async function keptOf(ids, options, query = '') {
    const { url, log } = await serve(options, withStatus);
    for (const id of ids) await send(`${url}/${query}`, { headers: { 'x-correlation-id': id } });
    await sleep(20);
    return log.lines.map((line) => line.correlationId);
  }
  const IDS = Array.from({ length: 200 }, (_, n) => `id-${n}`);

  it('samples the same correlation ids in every service, and more of them at a higher rate', async () => {
    const tenth = await keptOf(IDS, { sampleRate: 0.1 });
    const half = await keptOf(IDS, { sampleRate: 0.5 });
    expect(await keptOf(IDS, { sampleRate: 0.1 })).to.eql(tenth);
    expect(half).to.include.members(tenth).and.have.length.within(80, 120);
    // Services on different releases must agree too.
    expect(tenth.slice(0, 4)).to.eql(['id-1', 'id-8', 'id-30', 'id-36']);
  });

  it('keeps failed and slow requests at any rate', async () => {
    expect(await keptOf(['a'], { sampleRate: 0 })).to.eql([]);
    expect(await keptOf(['a'], { sampleRate: 0 }, '?status=404')).to.eql(['a']);
    expect(await keptOf(['a'], { sampleRate: 0, slowMs: 0 })).to.eql(['a']);
  });

  it('raises the level of a slow request, and never lowers it', async () => {
    const overrides = [{ path: '/export', slowMs: 60_000 }];
    const { url, log } = await serve({ slowMs: 10, overrides }, (ctx) =>
      sleep(15).then(() => withStatus(ctx)),
    );
    for (const path of ['/', '/?status=500', '/export']) await send(url + path);
    await log.exchange(2);
    expect(log.lines.map(({ level, slow }) => [level, slow])).to.eql([
      [40, true],
      [50, true],
      [30, undefined],
    ]);
  });

  it('touches no stream while the level is off, and masks nothing for a line below it', async () => {
    let masked = 0;
    const real = createRedactor();
    const redactor = { ...real, text: (...args) => (masked++, real.text(...args)) };
    const tapped = [];
    const { url, log, logger } = await serve({ ...BODIES, redactor }, (ctx) => {
      tapped.push(Object.hasOwn(ctx.req, 'push') || Object.hasOwn(ctx.res, 'end'));
      return withStatus(ctx);
    });
    logger.level = 'silent';
    await send(url, POST);
    logger.level = 'warn';
    await send(url, POST);
    await send(`${url}/?status=400`, POST);
    await log.exchange();
    expect([tapped, masked, log.lines.length]).to.eql([[false, true, true], 2, 1]);
  });
});

describe('secret route parameters', () => {
  const router = () =>
    new Router()
      .get('/reset/:token', reply('ok'))
      .get('/users/:id/keys/:apiKey.json', reply('ok'))
      .get('/files/*secret', reply('ok'))
      .get('/users/:id', (ctx) => ctx.redirect(`/reset/${SECRET}`));

  it('are masked in the URL, and other parameters stay', async () => {
    const { url, log } = await serve({}, router().routes());
    const paths = [
      `/reset/${SECRET}%20a?a=1`,
      `/users/7/keys/${SECRET}.json`,
      `/files/${SECRET}/b`,
      '/users/7',
    ];
    for (const path of paths) await send(url + path);
    await log.exchange(3);
    expect(log.lines.map(({ req }) => req.url)).to.eql([
      '/reset/[REDACTED]?a=1',
      '/users/7/keys/[REDACTED]',
      '/files/[REDACTED]',
      '/users/7',
    ]);
    expect(log.lines[3].res.headers.location).to.equal('/reset/[REDACTED]');
  });

  it('are masked when the router never runs, and in a Referer', async () => {
    const { url, log } = await serve({}, (ctx) => ctx.throw(401), router().routes());
    await send(`${url}/reset/${SECRET}`, { headers: { referer: `${url}/Reset/${SECRET}?a=1` } });
    const { req } = await log.exchange();
    expect([req.url, req.headers.referer]).to.eql([
      '/reset/[REDACTED]',
      `${url}/Reset/[REDACTED]?a=1`,
    ]);
  });

  it('are masked in a mounted app', async () => {
    const inner = new Koa().use(new Router().get('/:token', reply('ok')).routes());
    const { url, log } = await serve({}, mount('/v1', inner));
    await send(`${url}/v1/${SECRET}`);
    expect((await log.exchange()).req.url).to.equal('/v1/[REDACTED]');
  });

  it('are masked in the app’s own lines and in bodies too', async () => {
    const { url, log } = await serve(
      BODIES,
      (ctx, next) => (ctx.log.info(`GET ${ctx.url}`), next()),
      router().routes(),
    );
    await send(`${url}/users/7`);
    await send(`${url}/reset/${SECRET}`);
    await log.exchange(1);
    expect(log.text()).not.to.contain(SECRET);
  });
});

describe('httpLogger’s options', () => {
  const { logger } = memoryLogger();
  const BAD = [
    [{ requestbody: true }, /no option "requestbody".*requestBody/],
    [{ requestBody: 'always' }, /"requestBody" must be false or true or 'on-error' or a function/],
    [{ maxBodyBytes: '16kb' }, /"maxBodyBytes" must be a whole number/],
    [{ contentTypes: ['json'] }, /"contentTypes".*"application\/json"/],
    [
      { excludePaths: ['/ok', 'health'] },
      /"excludePaths\[1\]" must be a path that starts with "\/".*'health'/,
    ],
    [{ excludePaths: ['/a/*'] }, /excludePaths\[0\].*use a RegExp.*'\/a\/\*'/],
    [{ sampleRate: 10 }, /"sampleRate" must be a number from 0 to 1/],
    [{ slowLevel: 'warning' }, /"slowLevel" must be .*'warn'/],
    [{ overrides: [{ requestBody: false }] }, /overrides\[0\]: "path\[0\]" must be a path/],
    [{ overrides: [{ path: '/a', level: 'info' }] }, /overrides\[0\]: there is no option "level"/],
    [{ logger: console }, /"logger" must be a pino logger/],
    [{ transport: { target: 'pino/file' } }, /"transport" has no effect beside "logger"/],
  ];
  for (const [options, message] of BAD) {
    it(`refuse at creation: ${message.source.slice(0, 40)}`, () => {
      expect(() => httpLogger({ logger, ...options })).to.throw(TypeError, message);
    });
  }
});
