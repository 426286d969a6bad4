import { randomBytes } from 'node:crypto';
import { connect } from 'node:net';
import { gzipSync } from 'node:zlib';
import { bodyParser } from '@koa/bodyparser';
import { expect } from 'chai';
import Koa from 'koa';
import { errorHandler } from 'koa-lantern/errors';
import { listen } from '../support/http.js';
import { startGateway, TIMEOUT_MS } from './support.js';

const NOISE = Buffer.from(JSON.stringify({ password: randomBytes(2_000_000).toString('hex') }));

/** Sends a POST in one chunk and then a GET, on one connection, and gives the statuses. */
async function statusesOf(port, body, encoding = 'identity', [first, second] = ['/', '/']) {
  const socket = connect(port, '127.0.0.1');
  let text = '';
  socket.on('data', (chunk) => (text += chunk)).on('error', () => {});
  socket.write(
    `POST ${first} HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\n` +
      `Content-Encoding: ${encoding}\r\nTransfer-Encoding: chunked\r\n\r\n` +
      `${body.length.toString(16)}\r\n`,
  );
  socket.write(body);
  socket.write(`\r\n0\r\n\r\nGET ${second} HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n`);
  await new Promise((resolve) => socket.on('close', resolve));
  return [...text.matchAll(/HTTP\/1\.1 (\d+)/g)].map(([, status]) => Number(status));
}

describe('a body that is refused halfway', () => {
  const appOf = (...above) =>
    [...above, bodyParser(), (ctx) => (ctx.body = 'ok')].reduce(
      (app, each) => app.use(each),
      new Koa(),
    );
  const cases = {
    'too large': [413, () => NOISE],
    'too large when inflated': [413, () => gzipSync(NOISE), 'gzip'],
    'not the gzip that it claims to be': [400, () => NOISE, 'gzip'],
  };
  for (const [name, [status, body, encoding]] of Object.entries(cases)) {
    it(`does not hold up the next request under errorHandler, if it is ${name}`, async () => {
      const { port } = await listen(appOf(errorHandler()));
      expect(await statusesOf(port, body(), encoding)).to.eql([status, 200]);
    });
  }

  it('does not hold it up on the gateway, if its upstream refuses it', async () => {
    const upstream = await listen((req, res) =>
      req.once('data', () => (req.pause(), res.writeHead(413).end())),
    );
    const gateway = await startGateway({ UPSTREAM_URL: upstream.url });
    const body = Buffer.concat([NOISE, NOISE]);
    const statuses = await statusesOf(new URL(gateway.url).port, body, 'identity', [
      '/proxy',
      '/health',
    ]);
    expect(statuses).to.eql([413, 200]);
  }).timeout(TIMEOUT_MS);
});
