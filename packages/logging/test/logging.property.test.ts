import http from 'node:http';
import { Readable } from 'node:stream';
import zlib from 'node:zlib';
import { httpLogger } from '@koa-lantern/logging';
import { expect } from 'chai';
import fc from 'fast-check';
import Koa from 'koa';
import { listen, send } from '../../../test/support/http.js';
import { MARK, plainValue, plantedBody } from '../../../test/support/planted.js';
import { check } from '../../../test/support/property.js';
import { BODIES, JSON_HEADERS, memoryLogger } from './support.js';

const cuts = fc.array(fc.nat(), { maxLength: 6 });

function split(bytes, points) {
  const edges = [
    0,
    ...points.map((at) => at % (bytes.length + 1)).sort((a, b) => a - b),
    bytes.length,
  ];
  return edges.slice(1).map((end, index) => bytes.subarray(edges[index], end));
}

/** One server for all runs of a property. Each run gives it another app. */
async function harness() {
  let handle;
  const { url } = await listen((req, res) => handle(req, res));
  const agent = new http.Agent({ keepAlive: true });
  return async function exchange(options, handler, request) {
    const { log, logger } = memoryLogger();
    const app = new Koa();
    app.silent = true;
    if (options) app.use(httpLogger({ logger, ...BODIES, ...options }));
    handle = app.use(handler).callback();
    const response = await send(url, { agent, method: 'POST', ...request });
    return { response, line: options && (await log.exchange()), raw: log.text() };
  };
}

/** Sends the request's bytes back, in chunks of its own. */
const echoIn = (points) => async (ctx) => {
  ctx.body = Readable.from(split(Buffer.concat(await ctx.req.toArray()), points));
  ctx.set({
    'Content-Type': ctx.get('Content-Type'),
    'Content-Encoding': ctx.get('Content-Encoding') || 'identity',
  });
};

const charset = fc.constantFrom(
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\uFEFF${text}`),
  (text) => Buffer.from(text, 'utf16le'),
  (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
);
const coding = fc.constantFrom(
  ['identity', (bytes) => bytes],
  ['identity', (bytes) => bytes],
  ['gzip', zlib.gzipSync],
  ['deflate', zlib.deflateSync],
  ['br', zlib.brotliCompressSync],
);

describe('logging properties', function () {
  this.timeout(0);

  it('never logs a planted secret, for any format, charset, coding, chunking and limit', async () => {
    const exchange = await harness();
    await check(
      fc.asyncProperty(
        plantedBody,
        charset,
        coding,
        cuts,
        cuts,
        fc.nat(),
        async ({ type, text }, encode, [name, compress], sent, returned, limit) => {
          const plain = encode(text);
          const options = {
            maxBodyBytes: 1 + (limit % Math.ceil(plain.length * 1.5)),
            contentTypes: ['*/*'],
          };
          const headers = { 'content-type': type, 'content-encoding': name };
          const { raw, line } = await exchange(options, echoIn(returned), {
            headers,
            body: split(compress(plain), sent),
          });
          expect(raw).not.to.contain(MARK);
          // Decoded the wrong way round, a secret would pass for ideographs.
          expect(line.req.body ?? '').not.to.match(/[\u5a00\u5100\u5a51\u515a\0]/);
          expect(line.res.body).to.equal(line.req.body);
        },
      ),
    );
  });

  it('logs a secret-free body unchanged, or its start', async () => {
    const exchange = await harness();
    await check(
      fc.asyncProperty(
        plainValue,
        charset,
        coding,
        cuts,
        fc.integer({ min: 1, max: 600 }),
        async (value, encode, [name, compress], points, maxBodyBytes) => {
          const text = JSON.stringify({ data: value });
          const bytes = compress(encode(text));
          const headers = { ...JSON_HEADERS, 'content-encoding': name };
          const { line } = await exchange({ maxBodyBytes: maxBodyBytes + 8 }, echoIn(points), {
            headers,
            body: split(bytes, points),
          });
          for (const { body, bodySize, bodyTruncated } of [line.req, line.res]) {
            expect(bodySize).to.equal(bytes.length);
            const start = bodyTruncated ? body.replace(/…\[TRUNCATED\]$/, '') : body;
            expect(start).to.equal(bodyTruncated ? text.slice(0, start.length) : text);
          }
        },
      ),
      200,
    );
  });

  it('logs a multipart body the same for any chunking, with each file’s true size', async () => {
    const exchange = await harness();
    const content = fc
      .array(fc.constantFrom('\r', '\n', '-', '\r\n--b', MARK, '\0'), { maxLength: 30 })
      .map((parts) => parts.join(''));
    const parts = fc.array(fc.tuple(fc.boolean(), content), { minLength: 1, maxLength: 4 });
    await check(
      fc.asyncProperty(parts, fc.array(fc.nat(), { maxLength: 30 }), async (list, points) => {
        const write = (file) =>
          list
            .map(([isFile, text], index) => {
              const head = `--b1\r\nContent-Disposition: form-data; name="a"${isFile ? '; filename="f"' : ''}`;
              return `${head}\r\n\r\n${isFile ? file(text) : `field ${index}`}\r\n`;
            })
            .join('') + '--b1--\r\n';
        const headers = { 'content-type': 'multipart/form-data; boundary=b1' };
        const { line } = await exchange({}, echoIn(points), {
          headers,
          body: split(Buffer.from(write(String)), points),
        });
        const expected = write((text) => `[FILE ${text.length} bytes]`);
        expect([line.req.body, line.res.body]).to.eql([expected, expected]);
      }),
      200,
    );
  });

  const REPLIES = [
    (ctx, chunks) => (ctx.body = Buffer.concat(chunks)),
    (ctx, chunks) => (ctx.body = chunks.join('')),
    (ctx, chunks) => (ctx.body = { text: chunks.join('') }),
    (ctx, chunks) => (ctx.body = Readable.from(chunks)),
    (ctx, chunks) => (ctx.body = new Blob(chunks)),
    (ctx, chunks) => (ctx.body = new Response(new Blob(chunks).stream())),
    (ctx) => (ctx.status = 204),
    (ctx) => ctx.throw(500),
    (ctx, chunks) => {
      ctx.respond = false;
      ctx.res.writeHead(200, ['X-A', '1', 'X-A', '2', 'Content-Type', 'text/plain']);
      for (const chunk of chunks) ctx.res.write(chunk.toString('latin1'), 'latin1');
      ctx.res.end();
    },
  ];

  it('shows client and handler the same bytes and headers with logging on and off', async () => {
    const exchange = await harness();
    const type = fc.constantFrom(
      'application/json',
      'text/plain; charset=utf-16',
      'multipart/form-data; boundary=a',
      'a/b',
    );
    await check(
      fc.asyncProperty(
        fc.uint8Array({ maxLength: 70_000, size: 'max' }),
        type,
        cuts,
        fc.constantFrom(...REPLIES),
        fc.integer({ min: 1, max: 2000 }),
        async (bytes, contentType, points, reply, maxBodyBytes) => {
          const request = {
            headers: { 'content-type': contentType },
            body: split(Buffer.from(bytes), points),
          };
          const views = [];
          for (const options of [undefined, { maxBodyBytes }]) {
            let received;
            const handler = async (ctx) => {
              ctx.res.sendDate = false;
              received = {
                headers: ctx.req.rawHeaders,
                bytes: Buffer.concat(await ctx.req.toArray()),
              };
              reply(ctx, split(received.bytes, points));
            };
            const { response } = await exchange(options, handler, request);
            expect(received.bytes.equals(bytes)).to.equal(true);
            views.push([
              received.headers,
              response.status,
              response.rawHeaders,
              response.bytes.toString('base64'),
            ]);
          }
          expect(views[1]).to.eql(views[0]);
        },
      ),
      100,
    );
  });
});
