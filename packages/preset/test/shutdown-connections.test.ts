import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import { PassThrough } from 'node:stream';
import { expect } from 'chai';
import { lantern, shutdown } from '@koa-lantern/preset';
import Koa from 'koa';
import { connect, listen, until } from '../../../test/support/http.js';
import { memoryLogger } from '../../logging/test/support.js';
import { latch } from '../../scope/test/support.js';

const GET = 'GET / HTTP/1.1\r\nHost: a\r\n\r\n';
const UPGRADE = 'GET / HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: echo\r\n\r\n';
const CLEAN = { unfinished: [] };
const ONE_CUT = { unfinished: [{ step: 'server', reason: 'connections cut: 1' }] };

// A shared key, so that TLS needs no certificate.
const psk = Buffer.alloc(32, 1);
const TLS = { ciphers: 'PSK+HIGH', maxVersion: 'TLSv1.2' };
const TLS_SERVER = { ...TLS, pskCallback: () => psk };
const TLS_CLIENT = {
  ...TLS,
  pskCallback: () => ({ psk, identity: 'test' }),
  checkServerIdentity() {},
};

/** Calls `shutdown` as an app does at its start. The function that it gives sends the signal. */
function onSignal(options) {
  const stopped = shutdown({ logger: quiet, ...options, signals: ['SIGUSR2'] });
  return () => (process.emit('SIGUSR2'), stopped);
}
const quiet = { info() {}, warn() {}, flush: (done) => done() };

/** A request listener that answers when the test lets it. */
function slowApp() {
  const [arrived, answer] = [latch(), latch()];
  const app = new Koa().use(async (ctx) => {
    arrived.open();
    await answer.opened;
    ctx.body = 'late';
  });
  return { listener: app.callback(), arrived: arrived.opened, answer: answer.open };
}

async function serveUpgrades() {
  const served = await listen(new Koa());
  served.server.on('upgrade', (_req, socket) => socket.write('HTTP/1.1 101 Switching\r\n\r\n'));
  return served;
}

describe('shutdown of a server', () => {
  it('ends keep-alive connections as they fall idle, on each server of a list', async () => {
    const slow = slowApp();
    const [first, second] = [await listen(new Koa()), await listen(slow.listener)];
    const [idle, busy] = [await connect(first.port, GET), await connect(second.port, GET)];
    await Promise.all([slow.arrived, until(() => idle.received)]);
    second.server.keepAliveTimeout = 60_000;
    const stopped = shutdown({ server: [first.server, second.server] });
    await until(() => idle.socket.closed);
    slow.answer();
    expect(await stopped).to.eql(CLEAN);
    await until(() => busy.socket.closed);
    expect(busy.received).to.match(/\r\n\r\nlate$/);
  });

  it('tells a client that keeps sending to close its connection', async () => {
    const slow = slowApp();
    const { server, port } = await listen(slow.listener);
    const client = await connect(port, GET);
    await slow.arrived;
    const stopped = shutdown({ server });
    client.socket.write(GET);
    await once(server, 'request');
    slow.answer();
    expect(await stopped).to.eql(CLEAN);
    await until(() => client.socket.closed);
    expect(client.received.match(/(?<=Connection: )\S+/g)).to.eql(['keep-alive', 'close']);
  });

  it('does not wait for a connection that has sent nothing', async () => {
    const { server, port } = await listen(new Koa());
    const signal = onSignal({ server });
    await Promise.all([once(server, 'connection'), connect(port, '')]);
    expect(await signal()).to.eql(CLEAN);
  });

  const CLIENTS = { http: [http, {}, {}], https: [https, TLS_SERVER, TLS_CLIENT] };
  for (const [scheme, [protocol, serverOptions, clientOptions]] of Object.entries(CLIENTS)) {
    it(`cuts an event stream at the limit, and logs it before the last line (${scheme})`, async () => {
      const { log, logger } = memoryLogger();
      const app = new Koa().use(lantern({ logger })).use((ctx) => {
        ctx.type = 'text/event-stream';
        (ctx.body = new PassThrough()).write('data: 1\n\n');
      });
      const { server, port } = await listen(protocol.createServer(serverOptions, app.callback()));
      const agent = new protocol.Agent(clientOptions);
      await once(protocol.get(`${scheme}://127.0.0.1:${port}`, { agent }), 'response');
      expect(await shutdown({ server, logger, timeoutMs: 2000 })).to.eql(ONE_CUT);
      expect(log.exchanges().map(({ aborted }) => aborted)).to.eql([true]);
      expect(log.lines.filter(({ step }) => step).map(({ step }) => step)).to.eql(['server']);
    });
  }

  it('cuts an upgraded socket that it saw open', async () => {
    const { server, port } = await serveUpgrades();
    const signal = onSignal({ server, timeoutMs: 2000 });
    const client = await connect(port, UPGRADE);
    await until(() => client.received);
    expect(await signal()).to.eql(ONE_CUT);
    await until(() => client.socket.closed);
  });

  it('goes on without an upgraded socket that it cannot reach', async () => {
    const { server, port } = await serveUpgrades();
    const client = await connect(port, UPGRADE);
    await until(() => client.received);
    let isClosed = false;
    const database = { close: () => (isClosed = true) };
    const { unfinished } = await shutdown({ server, database, logger: quiet, timeoutMs: 200 });
    expect([unfinished.map(({ step }) => step), isClosed]).to.eql([['server'], true]);
  });

  it('accepts a server that is closed already', async () => {
    const { server } = await listen(new Koa());
    await once(server.close(), 'close');
    expect(await shutdown({ server })).to.eql(CLEAN);
  });

  const SECURE = {
    HTTPS: (listener) => https.createServer(TLS_SERVER, listener),
    'HTTP/2 with HTTP/1': (listener) =>
      http2.createSecureServer({ ...TLS_SERVER, allowHTTP1: true }, listener),
  };
  for (const [name, create] of Object.entries(SECURE)) {
    it(`finishes a keep-alive request over TLS, on a server of ${name}`, async () => {
      const slow = slowApp();
      const { server, port } = await listen(create(slow.listener));
      const signal = onSignal({ server, timeoutMs: 4000 });
      const agent = new https.Agent({ ...TLS_CLIENT, keepAlive: true });
      const answered = once(https.get(`https://127.0.0.1:${port}`, { agent }), 'response');
      await slow.arrived;
      const stopped = signal();
      slow.answer();
      expect(String(await (await answered)[0].toArray())).to.equal('late');
      expect(await stopped).to.eql(CLEAN);
    });
  }

  const HTTP2 = {
    http: (listener) => http2.createServer(listener),
    https: (listener) => http2.createSecureServer(TLS_SERVER, listener),
  };
  for (const [scheme, create] of Object.entries(HTTP2)) {
    async function startRequest(options) {
      const slow = slowApp();
      const { server, port } = await listen(create(slow.listener));
      const signal = onSignal({ server, ...options });
      const session = http2.connect(`${scheme}://127.0.0.1:${port}`, TLS_CLIENT);
      const stream = session.on('error', () => {}).request();
      stream.on('error', () => {});
      await slow.arrived;
      return { ...slow, signal, session, stream };
    }

    it(`sends an HTTP/2 session away, and finishes its request (${scheme})`, async () => {
      const { signal, session, stream, answer } = await startRequest();
      const stopped = signal();
      await once(session, 'goaway');
      answer();
      expect(String(await stream.toArray())).to.equal('late');
      expect(await stopped).to.eql(CLEAN);
    });

    it(`cuts an HTTP/2 request at the limit (${scheme})`, async () => {
      const { signal, stream } = await startRequest({ timeoutMs: 2000 });
      stream.resume();
      expect(await signal()).to.eql(ONE_CUT);
      await until(() => stream.closed);
    });
  }
});
