import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { expect } from 'chai';
import { connect, listen, send, until } from '../support/http.js';
import { JSON_TYPE, sharedGateway, startGateway, TIMEOUT_MS } from './support.js';

async function ownGatewayBefore(handler, env) {
  const upstream = await listen(handler);
  return { upstream, gateway: await startGateway({ UPSTREAM_URL: `${upstream.url}/api`, ...env }) };
}

async function mirror(req, res) {
  const body = Buffer.concat(await req.toArray()).toString();
  res.setHeader('content-type', 'application/json');
  res.end(JSON.stringify({ method: req.method, url: req.url, headers: req.headers, body }));
}

describe('gateway: /proxy', function () {
  this.timeout(TIMEOUT_MS);
  const shared = sharedGateway();

  // The shared gateway's upstream keeps its address, and hands each connection to the test's server.
  let current;
  const front = net.createServer((socket) => current.server.emit('connection', socket));
  before(() => once(front.listen(0, '127.0.0.1'), 'listening'));
  after(() => void front.close());

  async function gatewayBefore(handler) {
    current = await listen(handler);
    const UPSTREAM_URL = `http://127.0.0.1:${front.address().port}/api`;
    return { gateway: await shared({ UPSTREAM_URL }) };
  }

  it('passes a request on whole, with its ids, and logs both bodies masked', async () => {
    const { gateway } = await gatewayBefore(mirror);
    const reply = await send(`${gateway.url}/proxy/login?token=hunter2ZQ`, {
      method: 'PUT',
      headers: { ...JSON_TYPE, authorization: 'hunter2ZQ' },
      body: ['{"password":', '"hunter2ZQ"}'],
    });
    expect(reply.json()).to.include({
      method: 'PUT',
      url: '/api/login?token=hunter2ZQ',
      body: '{"password":"hunter2ZQ"}',
    });
    expect(reply.json().headers).to.include({
      authorization: 'hunter2ZQ',
      'x-correlation-id': reply.headers['x-correlation-id'],
    });
    const { req, res } = await gateway.exchangeOf(reply);
    expect(req.body).to.equal('{"password":"[REDACTED]"}');
    expect(res.body).to.contain('/api/login?token=[REDACTED]');
    expect(gateway.stdout).not.to.contain('hunter2ZQ');
  });

  it('leads to the inventory if no upstream is set', async () => {
    const gateway = await startGateway();
    expect((await send(`${gateway.url}/proxy/stock/DEMO-1`)).json().inStock).to.equal(true);
  });

  it('drops hop-by-hop headers in both directions, and keeps repeated ones', async () => {
    const { gateway } = await gatewayBefore((req, res) => {
      res.setHeader('connection', 'x-inner').setHeader('x-inner', '1');
      res.setHeader('proxy-authenticate', 'Basic').setHeader('set-cookie', ['a=1', 'b=2']);
      return mirror(req, res);
    });
    const hopByHop = { 'x-outer': '1', te: 'trailers', 'proxy-authorization': 'Basic YTpi' };
    const reply = await send(`${gateway.url}/proxy/`, {
      headers: { connection: 'X-Outer', ...hopByHop, 'x-forwarded-for': '203.0.113.7' },
    });
    expect(reply.json().headers).not.to.have.any.keys(Object.keys(hopByHop));
    expect(reply.json().headers['x-forwarded-for']).to.equal('127.0.0.1');
    expect(reply.headers).not.to.have.any.keys('x-inner', 'proxy-authenticate');
    expect(reply.headers['set-cookie']).to.eql(['a=1', 'b=2']);
  });

  const FILE = Buffer.from('Content-Disposition: attachment; filename="résumé 履歴.pdf"').toString(
    'latin1',
  );
  const FRAMINGS = {
    'a length': 'Content-Length: 2\r\n%\r\n\r\nab',
    chunks: 'Transfer-Encoding: chunked\r\n%\r\n\r\n2\r\nab\r\n0\r\n\r\n',
    'no body': 'Content-Length: 0\r\n%\r\n\r\n',
    events: 'Content-Type: text/event-stream\r\nContent-Length: 2\r\n%\r\n\r\nab',
  };
  for (const [framing, rest] of Object.entries(FRAMINGS)) {
    it(`keeps the bytes of a header both ways, with ${framing}`, async () => {
      let received = '';
      const message = rest.replace('%', `${FILE}\r\nLink: <a>\r\nLink: <b>`);
      const server = net.createServer((socket) =>
        socket.on('data', (chunk) => {
          if (received === '')
            socket.end(`HTTP/1.1 200 OK\r\nConnection: close\r\n${message}`, 'latin1');
          received += chunk.toString('latin1');
        }),
      );
      const { gateway } = await gatewayBefore(server);
      const client = await connect(gateway.port, `PUT /proxy/ HTTP/1.1\r\nHost: a\r\n${message}`);
      await until(() => client.received.includes('\r\n\r\n'));
      client.socket.destroy();
      const value = FILE.slice(FILE.indexOf(':'));
      for (const bytes of [received, client.received]) expect(bytes).to.include(`${value}\r\n`);
      expect(client.received).to.match(/^link: <a>\r\nlink: <b>\r$/im);
    });
  }

  it("keeps a body's framing, whatever Connection names", async () => {
    const { gateway } = await gatewayBefore(mirror);
    const body = 'GET /inner HTTP/1.1\r\nHost: a\r\n\r\n';
    const headers = { connection: 'content-length', 'content-length': body.length };
    const reply = await send(`${gateway.url}/proxy/`, { method: 'GET', headers, body });
    expect(reply.json().body).to.equal(body);
  });

  it('cannot be steered to another host, or above its base path', async () => {
    const seen = [];
    const record = (name) => (req, res) => res.end(String(seen.push(`${name} ${req.url}`)));
    const other = `127.0.0.1:${(await listen(record('other'))).port}`;
    const { gateway } = await gatewayBefore(record('upstream'));
    const targets = [
      ...[`/proxy//${other}/`, `/proxy/\\${other}/`, `/proxy/http://${other}/`, `/proxy/@${other}`],
      ...[`/proxy@${other}/`, `http://${other}/proxy/a`, '/proxy/a', '/proxy?b'],
      ...['/proxy/../a', '/proxy/%2e%2E/a', '/proxy/a/..%2f..%2fb', '/proxy/..;/a', '/proxy/..'],
    ];
    const statuses = [];
    for (const path of targets) {
      const headers = { host: other, 'x-forwarded-host': other };
      statuses.push((await send(gateway.url, { path, headers })).status);
    }
    expect(statuses).to.eql([200, 200, 200, 200, 404, 404, 200, 200, 400, 400, 400, 400, 400]);
    expect(seen).to.have.length(6);
    for (const each of seen) expect(each).to.match(/^upstream \/api\//);
  });

  it('passes a redirect back and does not follow it', async () => {
    const { gateway } = await gatewayBefore((_req, res) =>
      res.writeHead(302, { location: '/next' }).end(),
    );
    const reply = await send(`${gateway.url}/proxy/`);
    expect([reply.status, reply.headers.location]).to.eql([302, '/next']);
    expect(reply.headers).not.to.have.property('content-type');
  });

  it('streams both ways at once', async () => {
    const { gateway } = await gatewayBefore((req, res) => req.pipe(res));
    const request = http.request(`${gateway.url}/proxy/`, { method: 'POST', agent: false });
    request.write('first');
    const [response] = await once(request, 'response');
    expect(String((await once(response, 'data'))[0])).to.equal('first');
    request.end('second');
    expect((await response.toArray()).join('')).to.equal('second');
  });

  it("closes the upstream's request when the client leaves", async () => {
    let upstreamResponse;
    const { gateway } = await gatewayBefore((_req, res) => (upstreamResponse = res));
    const { socket } = await connect(gateway.port, 'GET /proxy/ HTTP/1.1\r\nHost: a\r\n\r\n');
    await until(() => upstreamResponse);
    socket.destroy();
    await until(() => upstreamResponse.closed);
    const line = await until(() => gateway.exchanges()[0]);
    expect([line.aborted, line.res.statusCode, line.err]).to.eql([true, undefined, undefined]);
  });

  const FAULTS = {
    'hangs up': (socket) => socket.destroy(),
    'speaks no HTTP': (socket) => socket.end('hello\r\n\r\n'),
    'sends no valid status': (socket) => socket.end('HTTP/1.1 099 Odd\r\n\r\n'),
    'sends its headers and dies': (socket) =>
      socket.end('HTTP/1.1 200 OK\r\nContent-Length: 5\r\nContent-Encoding: gzip\r\n\r\n'),
    'dies before its first chunk': (socket) =>
      socket.end('HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n'),
    'switches protocols unasked': (socket) =>
      socket.end('HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n'),
  };
  for (const [fault, answer] of Object.entries(FAULTS)) {
    it(`answers 502 if the upstream ${fault}`, async () => {
      const server = net.createServer((socket) => socket.once('data', () => answer(socket)));
      const { gateway } = await gatewayBefore(server);
      const reply = await send(`${gateway.url}/proxy/`, { body: 'x' });
      expect(reply.status).to.equal(502);
      expect((await gateway.exchangeOf(reply)).err.message).to.match(/^The upstream/);
    });
  }

  it('answers 502 if the upstream is down', async () => {
    const { gateway, upstream } = await ownGatewayBefore(mirror);
    await once(upstream.server.close(), 'close');
    const reply = await send(`${gateway.url}/proxy/`);
    expect(reply.json()).to.include({ status: 502, title: 'Bad Gateway' });
    expect(reply.text).not.to.match(/upstream|ECONN/);
    expect((await gateway.exchangeOf(reply)).err.cause.code).to.equal('ECONNREFUSED');
    const [call, held] = gateway.linesOf(reply);
    expect([call.direction, call.err.code, held.level]).to.eql(['outbound', 'ECONNREFUSED', 20]);
  });

  it('answers 504 if the upstream stays silent', async () => {
    const { gateway } = await ownGatewayBefore(() => {}, { UPSTREAM_TIMEOUT_MS: '50' });
    expect((await send(`${gateway.url}/proxy/`)).status).to.equal(504);
  });

  it('breaks off a reply that the upstream breaks off', async () => {
    const { gateway } = await gatewayBefore((_req, res) => res.write('half', () => res.destroy()));
    const outcome = await send(`${gateway.url}/proxy/`).catch((error) => error.code);
    expect(outcome).to.equal('ECONNRESET');
    expect((await until(() => gateway.exchanges()[0])).aborted).to.equal(true);
  });
});
