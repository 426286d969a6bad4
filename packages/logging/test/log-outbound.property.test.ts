import { gzipSync } from 'node:zlib';
import { runWithContext } from '@koa-lantern/context';
import { logOutbound } from '@koa-lantern/logging';
import { expect } from 'chai';
import fc from 'fast-check';
import { listen } from '../../../test/support/http.js';
import { check } from '../../../test/support/property.js';
import { CLIENTS } from './clients.js';
import { BODIES, memoryLogger } from './support.js';

const bytes = fc.oneof(
  fc.uint8Array({ maxLength: 300 }).map((each) => Buffer.from(each)),
  fc.json().map((text) => Buffer.from(text)),
  fc.nat(100_000).map((size) => Buffer.alloc(size, 'é"')),
);
const type = fc.constantFrom(
  'application/json',
  'text/plain; charset=latin1',
  'image/png',
  'multipart/form-data; boundary=a',
);
const exchange = fc.record({
  method: fc.constantFrom('POST', 'PUT', 'PATCH'),
  path: fc.stringMatching(/^\/[a-z]{0,8}(?:\?token=[a-z]{1,8})?$/),
  headers: fc.record({ 'content-type': type, 'x-note': fc.stringMatching(/^[!-~]{1,20}$/) }),
  body: bytes,
  status: fc.constantFrom(200, 404, 500),
  replyType: type,
  chunks: fc.array(bytes, { maxLength: 3 }),
  isCompressed: fc.boolean(),
  maxBodyBytes: fc.constantFrom(1, 100, 16_384),
});

describe('logOutbound, for any call', () => {
  for (const [name, call] of Object.entries(CLIENTS)) {
    it(`adds the id and changes nothing else, with ${name}`, async () => {
      let given, received;
      const { url } = await listen(async (req, res) => {
        received = {
          line: `${req.method} ${req.url}`,
          headers: req.rawHeaders,
          body: Buffer.concat(await req.toArray()),
        };
        const { status, replyType, chunks, isCompressed } = given;
        res.writeHead(status, {
          'content-type': replyType,
          ...(isCompressed && { 'content-encoding': 'gzip' }),
        });
        for (const chunk of isCompressed ? [gzipSync(Buffer.concat(chunks))] : chunks)
          res.write(chunk);
        res.end();
      });
      const run = ({ path, method, headers, body }) =>
        runWithContext({ correlationId: 'c1' }, async () => ({
          reply: await call(url + path, { method, headers, body }),
          ...received,
        }));

      await check(
        fc.asyncProperty(exchange, async (each) => {
          const off = await run((given = each));
          const { log, logger } = memoryLogger();
          const stop = logOutbound({ logger, ...BODIES, maxBodyBytes: each.maxBodyBytes });
          const on = await run(each).finally(stop);
          expect(on.headers.splice(on.headers.indexOf('x-correlation-id'), 2)).to.eql([
            'x-correlation-id',
            'c1',
          ]);
          for (const side of [on, off])
            Object.assign(side, {
              body: side.body.toString('hex'),
              reply: [side.reply.status, side.reply.bytes.toString('hex')],
            });
          expect(on).to.eql(off);
          expect((await log.exchange()).res.statusCode).to.equal(each.status);
        }),
        30,
      );
    });
  }
});
