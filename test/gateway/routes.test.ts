import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import supertest from 'supertest';
import { connect, send, until } from '../support/http.js';
import { JSON_TYPE, sharedGateway, startGateway, TIMEOUT_MS } from './support.js';

describe('gateway: routes', function () {
  this.timeout(TIMEOUT_MS);
  const shared = sharedGateway();

  it('logs an echo on one line, with both bodies masked and the ids of the reply', async () => {
    const gateway = await shared();
    const reply = await supertest(gateway.url).post('/echo').send({ password: 'x' });
    expect([reply.status, reply.text]).to.eql([200, '{"password":"x"}']);

    const line = await gateway.exchangeOf(reply);
    expect(gateway.lines()).to.have.length(1);
    expect(line.requestId).to.match(/^[\da-f-]{36}$/);
    expect(line).to.include({ requestId: reply.headers['x-request-id'], clientIp: '127.0.0.1' });
    expect(line.req).to.include({
      route: '/echo',
      body: '{"password":"[REDACTED]"}',
      bodySize: 16,
    });
    expect(line.res).to.include({ statusCode: 200, body: '{"password":"[REDACTED]"}' });
  });

  it('echoes compressed bytes as they came, and logs their text', async () => {
    const gateway = await shared();
    const body = gzipSync('{"pin":1234}');
    const headers = { ...JSON_TYPE, 'content-encoding': 'gzip' };
    const reply = await send(`${gateway.url}/echo`, { body, headers });
    expect(reply.bytes).to.eql(body);
    const { req, res } = await gateway.exchangeOf(reply);
    expect([req.body, res.body]).to.eql(Array(2).fill('{"pin":"[REDACTED]"}'));
  });

  it('answers malformed JSON with 400, and shows its secret nowhere', async () => {
    const gateway = await shared();
    const body = '{"password":hunter2ZQ,}';
    const reply = await send(`${gateway.url}/echo`, { body, headers: JSON_TYPE });
    expect(reply.status).to.equal(400);
    expect((await gateway.exchangeOf(reply)).level).to.equal(40);
    expect(reply.text + gateway.stdout + gateway.stderr).not.to.contain('hunter2ZQ');
  });

  it('refuses a body past 10 MB, announced or not', async () => {
    const gateway = await startGateway();
    const head = 'POST /echo HTTP/1.1\r\nHost: a\r\n';
    const announced = await connect(gateway.port, `${head}Content-Length: 10485761\r\n\r\n`);
    const chunked = await connect(
      gateway.port,
      `${head}Transfer-Encoding: chunked\r\n\r\na00001\r\n${'x'.repeat(0xa00001)}\r\n`,
    );
    for (const connection of [announced, chunked]) {
      await until(() => connection.received.includes('The limit is 10485760 bytes.'));
      expect(connection.received).to.match(/^HTTP\/1.1 413/);
    }
  });

  it('shows one correlation id in both services for /stock/DEMO-1', async () => {
    const gateway = await shared();
    const reply = await send(`${gateway.url}/stock/DEMO-1`);
    expect(reply.json()).to.include({ sku: 'DEMO-1', inStock: true });
    await until(() => gateway.lines().length === 4);
    const story = gateway.linesOf(reply).map((line) => [line.service, line.direction ?? line.msg]);
    expect(story).to.have.deep.members([
      ['gateway', 'asking the inventory'],
      ['inventory', 'request completed'],
      ['gateway', 'outbound'],
      ['gateway', 'request completed'],
    ]);
    expect(new Set(gateway.lines().map((line) => line.requestId)).size).to.equal(2);
  });

  it('answers 404 for a SKU that the inventory lacks, however it is spelled', async () => {
    const gateway = await shared();
    for (const sku of [
      'NONE',
      '..%2Fstock%2FDEMO-1',
      'DEMO-1%3Fx',
      '%E0%A4%A',
      '%00',
      'N'.repeat(300),
    ]) {
      expect((await send(`${gateway.url}/stock/${sku}`)).status, sku).to.equal(404);
    }
  });

  it('shows the enriched context at /info, masked, and leaves /health out of the log', async () => {
    const gateway = await shared();
    expect((await send(`${gateway.url}/health`)).status).to.equal(200);
    const headers = { authorization: 'Bearer abc123', 'x-client-id': 'shop' };
    const reply = await send(`${gateway.url}/info?token=abc123&page=2`, { headers });
    const context = reply.json();
    expect(context).to.include({ requestId: reply.headers['x-request-id'], clientIp: '127.0.0.1' });
    expect(context.clientInfo.id).to.equal('shop');
    expect(context.queryParameters).to.eql({ token: '[REDACTED]', page: '2' });
    await gateway.exchangeOf(reply);
    expect(gateway.lines().map((line) => line.req.route)).to.eql(['/info']);
    expect(reply.text + gateway.stdout).not.to.contain('abc123');
  });

  it('answers no odd header with a 5xx', async () => {
    const gateway = await startGateway();
    const names = [
      ...['X-Request-Id', 'X-Correlation-Id', 'traceparent', 'X-Forwarded-For', 'Forwarded'],
      ...['User-Agent', 'Sec-CH-UA', 'Cookie', 'Accept', 'Referer', 'Host', 'Content-Type'],
      ...['Content-Encoding', 'Authorization', 'Upgrade', 'Trailer', '__proto__', 'constructor'],
    ];
    const values = ['', '"', '%', '\xff\xfe', ';=;,', '[::', 'a/b; charset=\x80', 'x'.repeat(8000)];
    const requests = ['GET /info', 'POST /echo', 'GET /stock/DEMO-1', 'POST /proxy/stock/DEMO-1'];
    for (const name of names) {
      const texts = values.flatMap((value) =>
        requests.map(
          (request) =>
            `${request} HTTP/1.1\r\n${name === 'Host' ? '' : 'Host: a\r\n'}${name}: ${value}\r\n` +
            'Content-Length: 2\r\n\r\n{}',
        ),
      );
      await Promise.all(
        texts.map(async (text) => {
          const connection = await connect(gateway.port, text);
          const [, status] = await until(() => /^HTTP\/1.1 (\d+)/.exec(connection.received));
          connection.socket.destroy();
          expect(Number(status), text.slice(0, 80)).to.be.below(500);
        }),
      );
    }
  });

  it('keeps the contexts of 1,000 concurrent requests apart', async () => {
    // On a busy machine, the last calls to the inventory wait for longer than their time limit.
    const noLimit = 'AbortSignal.timeout=()=>new AbortController().signal';
    const gateway = await startGateway({
      NODE_OPTIONS: `--import="data:text/javascript,${noLimit}"`,
    });
    const call = (n) => {
      const headers = { 'x-request-id': `r${n}`, 'x-correlation-id': `c${n}`, 'x-n': n };
      const path = ['/info', '/echo', `/stock/N${n}`][n % 3];
      const body = path === '/echo' ? ['{"n":', `${n}}`] : undefined;
      return send(gateway.url + path, { body, headers: { ...headers, ...JSON_TYPE } });
    };
    const replies = await Promise.all(Array.from({ length: 1000 }, (_, n) => call(n)));
    replies.forEach((reply, n) => {
      expect(reply.status).to.equal(n % 3 === 2 ? 404 : 200);
      expect(reply.headers).to.include({ 'x-request-id': `r${n}`, 'x-correlation-id': `c${n}` });
      if (n % 3 === 0) expect(reply.json()).to.include({ requestId: `r${n}` });
    });

    gateway.child.kill('SIGTERM');
    await gateway.exited;
    expect(gateway.exchanges()).to.have.length(1000);
    expect(gateway.lines()).to.have.length(1000 + 3 * 333);
    for (const line of gateway.lines()) {
      const n = line.req?.headers['x-n'] ?? /N(\d+)$/.exec(line.sku ?? line.req.url)[1];
      expect(line.correlationId).to.equal(`c${n}`);
      if (line.service === 'gateway') expect(line.requestId).to.equal(`r${n}`);
      if (line.req?.route === '/echo') expect(line.req.body).to.equal(`{"n":${n}}`);
    }
  });
});
