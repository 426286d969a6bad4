import { randomBytes } from 'node:crypto';
import { connect } from 'node:net';
import { gzipSync } from 'node:zlib';
import { bodyParser } from '@koa/bodyparser';
import { expect } from 'chai';
import Koa from 'koa';
import { errorHandler } from 'koa-lantern/errors';
import { serve } from '../../examples/gateway/dist/server.js';

const NOISE = Buffer.from(JSON.stringify({ password: randomBytes(2_000_000).toString('hex') }));

/** Sends a POST in one chunk and then a GET, on one connection, and gives the statuses. */
async function statusesOf(port, body, encoding = 'identity') {
  const socket = connect(port, '127.0.0.1');
  let text = '';
  socket.on('data', (chunk) => (text += chunk)).on('error', () => {});
  socket.write(
    'POST / HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\n' +
      `Content-Encoding: ${encoding}\r\nTransfer-Encoding: chunked\r\n\r\n` +
      `${body.length.toString(16)}\r\n`,
  );
  socket.write(body);
  socket.write('\r\n0\r\n\r\nGET / HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n');
  await new Promise((resolve) => socket.on('close', resolve));
  return [...text.matchAll(/HTTP\/1\.1 (\d+)/g)].map(([, status]) => Number(status));
}

describe('gateway: a body that is refused halfway', () => {
  let running;
  before(async () => {
    const app = new Koa().use(errorHandler()).use(bodyParser());
    app.use((ctx) => (ctx.body = 'ok'));
    running = await serve(app, '127.0.0.1', 0);
  });
  after(() => running.stop(0));

  const cases = {
    'too large': [413, () => NOISE],
    'too large when inflated': [413, () => gzipSync(NOISE), 'gzip'],
    'not the gzip that it claims to be': [400, () => NOISE, 'gzip'],
  };
  for (const [name, [status, body, encoding]] of Object.entries(cases)) {
    it(`does not hold up the connection's next request, if it is ${name}`, async () => {
      expect(await statusesOf(running.url.port, body(), encoding)).to.eql([status, 200]);
    });
  }
});
