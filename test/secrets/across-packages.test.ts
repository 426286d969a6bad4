import { runLater } from '@koa-lantern/scope';
import { validate } from '@koa-lantern/validate';
import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { trace } from '@opentelemetry/api';
import { createContainer } from 'awilix';
import { expect } from 'chai';
import { lantern as command, logOf } from '../../packages/cli/test/logs.js';
import { BODIES, JSON_HEADERS } from '../../packages/logging/test/support.js';
import { startApp, useTelemetry } from '../../packages/otel/test/support.js';
import { load, serveStack } from '../../packages/preset/test/support.js';
import { send, until } from '../support/http.js';

const M = '[REDACTED]';
const P = 'quiet-otter-77';
const json = (body) => ({ headers: JSON_HEADERS, body: JSON.stringify(body) });

describe('a followed secret', () => {
  useTelemetry();

  it('is masked in spans and exported log records', async () => {
    const { url, sent, log } = await startApp({}, bodyParser(), (ctx) => {
      const span = trace.getTracer('app').startSpan(`check ${P}`, { attributes: { given: P } });
      span.addEvent('tried', { with: P }).end();
      ctx.throw(500, `${P} is weak`);
    });
    await send(url, json({ password: P }));
    await log.exchange();
    const { spans, logs } = await sent();
    expect(JSON.stringify([spans, logs]))
      .to.include(`${M} is weak`)
      .and.not.to.include(P);
    expect(spans.map(({ name }) => name)).to.include(`check ${M}`);
  });

  it("is masked in the lines of the request's tasks", async () => {
    const { url, log, stack } = await serveStack(
      { container: createContainer() },
      bodyParser(),
      (ctx) => {
        runLater(() => stack.logger.error(new Error(`could not mail ${P}`)));
        ctx.status = 202;
      },
    );
    await send(url, json({ password: P }));
    const { err } = await until(() => log.lines.find((line) => line.err));
    expect(err.message).to.equal(`could not mail ${M}`);
  });

  it('does not change an error reply', async () => {
    const { url } = await serveStack({}, bodyParser(), (ctx) => ctx.throw(409, 'already taken'));
    expect((await send(url, json({ password: 'already' }))).text).to.include('already taken');
  });

  it('is found by `lantern scan` and `lantern redact`, within its request', async () => {
    const lines = (secret) => [
      JSON.stringify({ requestId: 'a', note: `saw ${secret}`, password: secret }),
      JSON.stringify({ requestId: 'b', msg: `saw ${P}` }),
      JSON.stringify({ requestId: 'a', msg: `saw ${secret}` }),
    ];
    expect((await command(['redact'], logOf(lines(P)))).stdout).to.equal(logOf(lines(M)));
    const { stdout } = await command(['scan'], logOf(lines(P)));
    expect(stdout.match(/\d: \w+/g)).to.eql(['1: note', '1: password', '3: msg']);
  });
});

describe('a field that a schema declares secret', () => {
  const body = {
    type: 'object',
    required: ['name'],
    properties: {
      name: { type: 'string' },
      motto: { type: 'string', writeOnly: true },
      word: { type: 'string', format: 'password' },
      pets: { type: 'array', items: { $ref: '#/$defs/pet' } },
    },
    $defs: { pet: { type: 'object', properties: { born: { type: 'integer', 'x-secret': true } } } },
  };
  const SENT = { motto: 'carpe diem', word: 'abc', pets: [{ born: 2019 }] };
  const LOGGED = { motto: M, word: M, pets: [{ born: M }] };

  async function exchangeOf(path, sent, ...above) {
    const say = (ctx) => (ctx.body = `${ctx.request.body.motto}!`);
    const router = new Router().post('/users', validate({ body }), say).post('/quotes', say);
    const { url, log } = await serveStack(
      { logging: BODIES },
      bodyParser(),
      ...above,
      router.routes(),
    );
    await send(url + path, json(sent));
    const { req, res } = await log.exchange();
    return [res.statusCode, JSON.parse(req.body), res.body];
  }

  it('is masked whatever its name, and followed', async () => {
    const logged = await exchangeOf('/users', { name: 'Ada', ...SENT });
    expect(logged).to.eql([200, { name: 'Ada', ...LOGGED }, `${M}!`]);
  });

  it('is masked when validation fails, and when it is never reached', async () => {
    expect((await exchangeOf('/users', SENT)).slice(0, 2)).to.eql([400, LOGGED]);
    const refuse = (ctx) => ctx.throw(401);
    expect((await exchangeOf('/users', SENT, refuse)).slice(0, 2)).to.eql([401, LOGGED]);
  });

  it('is readable on another route', async () => {
    expect(await exchangeOf('/quotes', SENT)).to.eql([200, SENT, 'carpe diem!']);
  });
});

describe('lantern.json', () => {
  it('takes `reveal` and `follow`', async () => {
    const config = load({ logging: { reveal: ['id'] }, redaction: { follow: false } });
    const { url, log } = await serveStack(config, bodyParser(), (ctx) => ctx.log.info(P));
    await send(url, json({ id: 7, password: P }));
    expect((await log.exchange()).req.body).to.equal('{"id":7,"password":"[string 14]"}');
    expect(log.lines[0].msg).to.equal(P);
  });
});
