import { tracingChannel } from 'node:diagnostics_channel';
import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { addLogFields, runWithContext } from '@koa-lantern/context';
import { httpLogger } from '@koa-lantern/logging';
import { createRedactor } from '@koa-lantern/redact';
import { expect } from 'chai';
import fc from 'fast-check';
import pino from 'pino';
import { closeServers, send, serve } from '../../../test/support/http.js';
import { check } from '../../../test/support/property.js';
import { itFrom } from '../../../test/support/versions.js';
import { BODIES, memoryLog, memoryLogger } from './support.js';

const timestamp = () => ',"time":1';
// Each line is compared alone, so no value may be followed from an earlier one.
const redactor = createRedactor({ follow: false });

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

const BODY = ['body', 'bodySize', 'bodyTruncated', 'bodyRebuilt', 'bodyOmitted'];
const ORDER = {
  line: [
    'level',
    'time',
    'pid',
    'hostname',
    'requestId',
    'correlationId',
    'req',
    'res',
    'responseTime',
    'slow',
    'msg',
  ],
  req: ['method', 'url', 'route', 'remoteAddress', 'headers', ...BODY],
  res: ['statusCode', 'headers', ...BODY],
};

describe('a line', () => {
  it('has the bytes that plain pino gives the same fields, merged and masked', () => {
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
        const { attributes, serializers, base = { pid: 7 }, ...forBoth } = { timestamp, ...given };
        const { log, logger } = memoryLogger({
          ...forBoth,
          base,
          attributes,
          serializers,
          redactor,
        });
        const expected = memoryLog();
        const plain = pino(
          { ...forBoth, base: null, serializers: { err: (err) => err } },
          expected,
        );
        const masked = (each) =>
          redactor.value({
            ...each,
            ...(serializers && each?.a !== undefined && { a: serializers.a() }),
          });
        const ambient = { ...added };
        delete ambient[given.messageKey ?? 'msg'];

        const ids = { requestId: 'r1', correlationId: 'c1' };
        const user = { id: 'u1' };
        runWithContext({ ...ids, user, culture: 'id' }, () => {
          addLogFields(added);
          for (const [level, own, message, userId] of calls) {
            if (userId) user.id = userId;
            const lead = {
              ...base,
              ...attributes,
              ...ids,
              ...masked({ userId: user.id, culture: 'id' }),
            };
            for (const [each, bindings] of [[logger], [logger.child(bound), bound]]) {
              each[level](...(own ? [own] : []), message);
              const all = Object.assign({}, lead, ...[ambient, bindings, own].map(masked));
              plain[level](all, redactor.value(message));
            }
          }
        });
        logger.info('outside');
        plain.info({ ...base, ...attributes }, 'outside');
        expect(log.raw).to.eql(expected.raw);
      },
    );
    check(property);
  });

  it('keeps numbers as keys, and half a character', () => {
    const { log, logger } = memoryLogger();
    logger.child({ 7: 'bound' }).info({ a: '\ud83d', 2: 'two' }, 'half \ude00');
    expect(log.lines[0]).to.include({ 2: 'two', 7: 'bound', a: '\ud83d', msg: 'half \ude00' });
  });

  it('has the fields of an exchange in one order, and what the redactor makes of each', async () => {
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
        const { log, logger } = memoryLogger();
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
          const reply = await send(url + path, { body: Buffer.from(body), headers });
          const line = await log.exchange(index);
          for (const [name, order] of Object.entries(ORDER)) {
            const keys = Object.keys(line[name] ?? line);
            expect(keys).to.eql(order.filter((key) => keys.includes(key)));
          }
          expect(line.req).to.include({ method: 'POST', url: redactor.url(path) });
          expect(line.req.headers['x-note']).to.equal(redactor.text([note].flat().join(', ')));
          expect([line.res.statusCode, line.res.bodySize ?? 0]).to.eql([
            reply.status,
            reply.bytes.length,
          ]);
        }
        await closeServers();
      },
    );
    await check(property, 25);
  });

  // Older ones have no diagnostics channel.
  itFrom('pino', '9.10.0')('is seen by a monitoring agent that has hooked into pino', () => {
    const seen = [];
    const { logger } = memoryLogger();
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
    const { log, logger } = memoryLogger({ redactor });
    await send((await serve(httpLogger({ logger }), (ctx) => (ctx.body = 'a'))).url);
    expect((await log.exchange()).req.headers).to.eql({ all: 'gone' });
  });
});
