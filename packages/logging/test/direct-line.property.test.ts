import { tracingChannel } from 'node:diagnostics_channel';
import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { addLogFields, runWithContext } from '@koa-lantern/context';
import { createLogger, httpLogger } from '@koa-lantern/logging';
import { createRedactor } from '@koa-lantern/redact';
import { expect } from 'chai';
import fc from 'fast-check';
import pino from 'pino';
import { closeServers, send, serve } from '../../../test/support/http.js';
import { check } from '../../../test/support/property.js';
import { BODIES, memoryLog } from './support.js';

/** Two loggers, of which the second leaves every line to pino. */
function pair(options) {
  return [{}, { hooks: { streamWrite: (line) => line } }].map((more) => {
    const log = memoryLog();
    const logger = createLogger({ timestamp: () => ',"time":1', ...options, ...more }, log);
    return { log, logger };
  });
}

const text = fc.oneof(
  fc.string({ unit: 'grapheme' }),
  fc.constantFrom('a"b\\c\n', '100%s', 'token=x', 'Bearer abc123def456', '\u2028'),
);
const key = fc.constantFrom('a', 'b"', 'password', 'err', 'msg', 'pid', 'requestId', 'userId');
const value = fc.oneof(text, fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(undefined, NaN, 1n));
const fields = fc.dictionary(key, value, { maxKeys: 2, noNullPrototype: true });
const options = fc.constantFrom(
  {},
  { base: null, messageKey: 'message', timestamp: false },
  { formatters: { level: (label) => ({ level: label }) }, attributes: { service: 's' } },
  { attributes: { userId: 'fixed' }, serializers: { a: () => ({ pin: 1 }) } },
);

describe('a line that is written without pino', () => {
  it('has the bytes that pino would give it', () => {
    const call = fc.tuple(
      fc.constantFrom('info', 'warn'),
      fc.option(fields),
      text,
      fc.option(text),
    );
    const property = fc.property(
      options,
      fields,
      fields,
      fc.array(call),
      (given, bound, added, calls) => {
        const [direct, byPino] = pair(given).map(({ log, logger }) => {
          const init = { requestId: 'r1', correlationId: 'c1', user: { id: 'u1' }, culture: 'id' };
          runWithContext(init, () => {
            addLogFields(added);
            for (const [level, own, message, userId] of calls) {
              if (userId) init.user.id = userId;
              for (const each of [logger, logger.child(bound)])
                each[level](...(own ? [own] : []), message);
            }
          });
          logger.info('outside');
          return log.raw;
        });
        expect(direct).to.eql(byPino);
      },
    );
    check(property);
  });

  it('parses to the same where the bytes differ: numbers as keys, and half a character', () => {
    const [direct, byPino] = pair().map(({ log, logger }) => {
      logger.child({ 7: 'bound' }).info({ a: '\ud83d', 2: 'two' }, 'half \ude00');
      return log.lines;
    });
    expect(direct).to.eql(byPino);
    expect(direct[0]).to.include({ 2: 'two', 7: 'bound', a: '\ud83d', msg: 'half \ude00' });
  });

  it('has the same bytes for an exchange too', async () => {
    const request = fc.record({
      path: fc.constantFrom('/echo', '/echo?token=x&a=%22', '/none'),
      body: fc.oneof(
        fields.map((each) => JSON.stringify({ a: String(each.a), pin: 1 })),
        text,
      ),
      type: fc.constantFrom('application/json', 'text/plain', 'image/png'),
      note: fc.constantFrom('a', 'say "x\\', 'é', 'password=x', ['one', 'two']),
    });
    const policy = fc.constantFrom(
      {},
      { maxBodyBytes: 8 },
      { bodyFormat: 'object' },
      { slowMs: 0 },
    );
    const property = fc.asyncProperty(
      policy,
      fc.array(request, { minLength: 2 }),
      async (more, requests) => {
        const logs = [];
        for (const { log, logger } of pair({ attributes: { service: 's' } })) {
          const router = new Router().post('/echo', bodyParser({ onError() {} }), (ctx) => {
            ctx.cookies.set('a', 'b');
            ctx.set('X-Note', ctx.get('X-Note').split(', '));
            ctx.body = ctx.request.rawBody ?? 'done';
          });
          const { url } = await serve(httpLogger({ logger, ...BODIES, ...more }), router.routes());
          for (const [index, { path, body, type, note }] of requests.entries()) {
            const headers = {
              host: 'shop',
              'x-request-id': 'r1',
              'content-type': type,
              'x-note': note,
            };
            await send(url + path, { body: Buffer.from(body), headers });
            await log.exchange(index);
          }
          logs.push(log.text().replace(/"responseTime":\d+/g, ''));
        }
        await closeServers();
        expect(logs[0]).to.equal(logs[1]);
      },
    );
    await check(property, 25);
  });

  it('is left to pino once a monitoring agent has hooked into it', () => {
    const seen = [];
    const [{ logger }] = pair();
    const subscribers = { end: ({ result }) => seen.push(JSON.parse(result).msg) };
    tracingChannel('pino_asJson').subscribe(subscribers);
    logger.info('by the channel');
    tracingChannel('pino_asJson').unsubscribe(subscribers);
    logger[pino.symbols.streamSym] = { write: (line) => seen.push(JSON.parse(line).msg) };
    logger.info('by the stream');
    expect(seen).to.eql(['by the channel', 'by the stream']);
  });

  it("asks a redactor's own `headers`", async () => {
    const redactor = { ...createRedactor(), headers: () => ({ all: 'gone' }) };
    const [{ log, logger }] = pair({ redactor });
    await send((await serve(httpLogger({ logger }), (ctx) => (ctx.body = 'a'))).url);
    expect((await log.exchange()).req.headers).to.eql({ all: 'gone' });
  });
});
