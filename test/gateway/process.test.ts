import { expect } from 'chai';
import { connect, listen, send, until } from '../support/http.js';
import { JSON_TYPE, spawnGateway, startGateway, TIMEOUT_MS } from './support.js';

describe('gateway: the process', function () {
  this.timeout(TIMEOUT_MS);
  it('prints its loopback address and two curl lines, and keeps them out of the log', async () => {
    const gateway = await startGateway();
    expect(gateway.url).to.match(/^http:\/\/127\.0\.0\.1:/);
    expect(gateway.stderr.match(/curl \S+/g)).to.eql([
      `curl ${gateway.url}/echo`,
      `curl ${gateway.url}/stock/DEMO-1`,
    ]);
    expect(gateway.stdout).to.equal('');
  });

  for (const signal of ['SIGINT', 'SIGTERM']) {
    it(`finishes its requests and writes their lines on ${signal}, sent twice`, async () => {
      let answer;
      const upstream = await listen((_req, res) => (answer = () => res.end('late')));
      const gateway = await startGateway({ UPSTREAM_URL: upstream.url });
      const idle = await connect(gateway.port, 'GET /health HTTP/1.1\r\nHost: a\r\n\r\n');
      const running = send(`${gateway.url}/proxy/slow`, { headers: { connection: 'keep-alive' } });
      await until(() => answer && idle.received);

      gateway.child.kill(signal);
      await until(() => idle.socket.closed);
      gateway.child.kill(signal);
      answer();
      expect((await running).text).to.equal('late');
      expect(await gateway.exited).to.equal(0);
      expect(gateway.exchanges().map((line) => line.res.statusCode)).to.eql([200]);
    });
  }

  const BAD_SETTINGS = {
    PORT: ['http', '70000', '-1'],
    LOG_FORMAT: ['xml'],
    UPSTREAM_URL: ['localhost:8080', 'http://ada:hunter2ZQ@127.0.0.1/'],
    UPSTREAM_TIMEOUT_MS: ['0'],
  };
  for (const [name, values] of Object.entries(BAD_SETTINGS)) {
    it(`ends with one sentence for a bad ${name}`, async () => {
      for (const value of values) {
        const gateway = await spawnGateway({ [name]: value });
        expect(await gateway.exited).to.equal(1);
        expect(gateway.stderr).to.match(new RegExp(`^${name} must be .*\\.\n$`));
        expect(gateway.stderr).not.to.contain('hunter2ZQ');
      }
    });
  }

  it('says what to set if its port is taken', async () => {
    const gateway = await spawnGateway({ PORT: String((await listen(() => {})).port) });
    expect(await gateway.exited).to.equal(1);
    expect(gateway.stderr).to.match(/^The gateway cannot listen .* Set another PORT or HOST\.\n$/);
  });

  it("writes a platform's fields", async () => {
    const gateway = await startGateway({ LOG_FORMAT: 'gcp' });
    await send(`${gateway.url}/info`);
    gateway.child.kill('SIGTERM');
    await gateway.exited;
    expect(gateway.exchanges()[0]).to.include({ severity: 'INFO', message: 'request completed' });
  });

  it('prints readable lines, in which no control character of a request is left', async () => {
    const gateway = await startGateway({ LOG_FORMAT: 'pretty' });
    await send(`${gateway.url}/echo`, { body: '{"password":"hunter2ZQ"}', headers: JSON_TYPE });
    const escapes = '\x1b]0;title\x07\x1b[2J\r\x9b31m\x7f\b\\\x1b';
    await send(`${gateway.url}/echo`, { body: escapes, headers: { 'content-type': 'text/plain' } });
    await send(`${gateway.url}/stock/${encodeURIComponent(escapes)}`);
    gateway.child.kill('SIGTERM');
    await gateway.exited;
    expect(gateway.stdout)
      .to.match(/ 200 +\S+ POST \/echo /)
      .and.contain('"password": "[REDACTED]"');
    expect(gateway.stdout).to.contain('title').and.not.contain('hunter2ZQ');
    expect(gateway.stdout).not.to.match(/(?!\n)\p{Cc}/u);
  });
});
