// Every URL and every DNS answer here leads to a server of the test, even if the guard is broken.
// guard.test.ts covers all other addresses, without connecting.
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import tls from 'node:tls';
import { expect } from 'chai';
import { listen, until } from '../../../../test/support/http.js';
import { checkRule } from '../../dist/index.js';
import { dnsError, faultOf, never, resolverOf, withNameServer } from './support.js';

const OWN = ['127.0.0.1'];
const UNREACHABLE = {
  valid: false,
  errors: [
    {
      field: '',
      rule: 'url.accessible',
      code: 'VAL-URL-009',
      message: 'The value must be a URL that can be reached.',
    },
  ],
};

function check(url, network = {}, signal = undefined) {
  const resolver = resolverOf({ 'A site.test': OWN });
  return checkRule('url.accessible', url, true, {
    network: { allow: OWN, resolver, ...network },
    signal,
  });
}

async function site(handle = (_, res) => res.end()) {
  const seen = { requests: [], opened: 0, closed: 0 };
  const started = await listen((req, res) => {
    seen.requests.push(req);
    handle(req, res);
  });
  started.server.on('connection', (socket) => {
    seen.opened++;
    socket.on('close', () => seen.closed++);
  });
  return Object.assign(seen, started, { named: `http://site.test:${started.port}` });
}

const redirect = (res, location, status = 302) => res.writeHead(status, { location }).end();

describe('url.accessible', () => {
  it('sends one HEAD with the host name, path and query', async () => {
    const { named, port, requests } = await site();
    expect((await check(`${named}/é?a=1#b`)).valid).to.equal(true);
    const sent = requests.map(({ method, url, headers }) => [method, url, headers.host]);
    expect(sent).to.eql([['HEAD', '/%C3%A9?a=1', `site.test:${port}`]]);
  });

  it('falls back to GET, and hangs up without waiting for the body', async () => {
    const seen = await site((req, res) =>
      req.method === 'HEAD' ? res.writeHead(405).end() : res.write('without end'),
    );
    expect((await check(seen.url)).valid).to.equal(true);
    expect(seen.requests.map(({ method }) => method)).to.eql(['HEAD', 'GET']);
    await until(() => seen.closed === 2);
  });

  it('sends no credentials, from the URL or from a redirect', async () => {
    const seen = await site((req, res) => {
      res.setHeader('set-cookie', 'a=1');
      if (req.url === '/') redirect(res, `http://bob:pw@site.test:${seen.port}/next`);
      else res.end();
    });
    expect((await check(`http://ada:pw@site.test:${seen.port}`)).valid).to.equal(true);
    expect(seen.requests).to.have.length(2);
    for (const { headers } of seen.requests) {
      expect(headers).to.have.all.keys('host', 'accept', 'user-agent', 'connection');
    }
  });

  it('follows five redirects and no more', async () => {
    const { url, requests } = await site((req, res) => {
      const left = Number(req.url.slice(1));
      if (left === 0) res.end();
      else redirect(res, String(left - 1), [301, 302, 303, 307, 308][left % 5]);
    });
    expect((await check(`${url}/5`)).valid).to.equal(true);
    expect(await check(`${url}/6`)).to.eql(UNREACHABLE);
    expect(requests).to.have.length(12);
  });

  it('reads a redirect as UTF-8', async () => {
    const { url, requests } = await site((req, res) =>
      req.url === '/' ? redirect(res, Buffer.from('/é').toString('latin1')) : res.end(),
    );
    await check(url);
    expect(requests[1].url).to.equal('/%C3%A9');
  });

  it('follows no redirect to another scheme or to a broken URL', async () => {
    const target = await site();
    for (const location of [`ftp://127.0.0.1:${target.port}/`, 'http://[', '']) {
      const { url } = await site((_, res) => redirect(res, location));
      expect(await check(url)).to.eql(UNREACHABLE);
    }
    expect(target.opened).to.equal(0);
  });

  it('fails on a server that hangs up, switches protocols or does not speak HTTP', async () => {
    const upgrade = 'HTTP/1.1 101 OK\r\nConnection: upgrade\r\nUpgrade: other\r\n\r\n';
    const oversized = `HTTP/1.1 200 OK\r\nA: ${'a'.repeat(100_000)}\r\n\r\n`;
    for (const reply of ['', 'hello\r\n', upgrade, oversized]) {
      const server = net.createServer((socket) =>
        socket.on('error', () => {}).once('data', () => socket.end(reply)),
      );
      const { url } = await listen(server);
      expect(await check(url, { timeoutMs: 60_000 })).to.eql(UNREACHABLE);
    }
  });

  it('asks TLS for the host name, and fails without a good certificate', async () => {
    const names = [];
    const SNICallback = (name, done) => (names.push(name), done(null));
    const { port } = await listen(tls.createServer({ SNICallback }));
    expect(await check(`https://site.test:${port}`)).to.eql(UNREACHABLE);
    expect(names).to.eql(['site.test']);
  });

  describe('and DNS', () => {
    it("works with Node's resolver", async () => {
      const { named } = await site();
      const reply = (type) => (type === 1 ? { data: [127, 0, 0, 1] } : {});
      const result = await withNameServer(reply, (resolver) => check(named, { resolver }));
      expect(result.valid).to.equal(true);
    });

    it('connects to the address that it checked, without asking again', async () => {
      const { named } = await site((req, res) =>
        res.writeHead(req.method === 'GET' ? 200 : 501).end(),
      );
      const resolver = resolverOf({ 'A site.test': OWN });
      expect((await check(named, { resolver })).valid).to.equal(true);
      expect(resolver.asked).to.eql(['A site.test', 'AAAA site.test']);
    });

    it('knows localhost without asking', async () => {
      const { port } = await site();
      const resolver = resolverOf();
      expect((await check(`http://localhost:${port}`, { resolver })).valid).to.equal(true);
      expect(resolver.asked).to.eql([]);
    });

    it('fails on any failed query', async () => {
      const { named } = await site();
      for (const code of ['ENOTFOUND', 'ESERVFAIL', 'ETIMEOUT']) {
        const resolver = resolverOf({ 'A site.test': () => Promise.reject(dnsError(code)) });
        expect(await check(named, { resolver })).to.eql(UNREACHABLE);
      }
    });

    it('is a fault when the resolver has a bug', async () => {
      const { named } = await site();
      const faultWith = (answer) =>
        faultOf(check(named, { resolver: resolverOf({ 'A site.test': answer }) }));
      const bug = new TypeError('bug');
      expect(await faultWith(() => Promise.reject(bug))).to.equal(bug);
      expect((await faultWith([{ address: OWN[0] }])).code).to.equal('LANTERN_INVALID_OPTION');
    });
  });

  describe('and non-public addresses', () => {
    it('refuses them by default, in every spelling and behind a name', async () => {
      const seen = await site();
      const resolver = resolverOf({ 'A site.test': OWN, 'AAAA six.test': ['::ffff:127.0.0.1'] });
      const hosts = ['127.0.0.1', '[::ffff:127.0.0.1]', '2130706433', '0x7f.1', 'localhost'];
      for (const host of [...hosts, 'site.test', 'six.test']) {
        const result = await check(`http://${host}:${seen.port}`, { allow: undefined, resolver });
        expect(result, host).to.eql(UNREACHABLE);
      }
      expect(seen.opened).to.equal(0);
    });

    it('refuses them on a redirect', async () => {
      let opened = 0;
      const inner = http.createServer((_, res) => res.end()).on('connection', () => opened++);
      // A machine may lack either of these.
      await once(inner.listen(0, '127.0.0.2'), 'listening').catch(() =>
        once(inner.listen(0, '::1'), 'listening'),
      );
      try {
        const { address, family, port } = inner.address();
        const [type, literal] = family === 'IPv6' ? ['AAAA', `[${address}]`] : ['A', address];
        const resolver = resolverOf({ [`${type} inner.test`]: [address] });
        for (const host of [literal, 'inner.test']) {
          opened = 0;
          const { url } = await site((_, res) => redirect(res, `http://${host}:${port}`));
          expect(await check(url, { resolver })).to.eql(UNREACHABLE);
          expect(opened).to.equal(0);
          expect((await check(url, { resolver, allow: [...OWN, address] })).valid).to.equal(true);
        }
      } finally {
        inner.close();
      }
    });

    it('is a fault when the list of allowed ones is bad', async () => {
      const seen = await site();
      const fault = await faultOf(check(seen.url, { allow: ['localhost'] }));
      expect(fault.code).to.equal('LANTERN_INVALID_OPTION');
      expect(seen.opened).to.equal(0);
    });
  });

  describe('and time', () => {
    it('gives up on a silent server, and closes the connection', async () => {
      const seen = await site(() => {});
      expect(await check(seen.url, { timeoutMs: 100 })).to.eql(UNREACHABLE);
      await until(() => seen.closed === seen.opened);
    });

    it('gives up on a silent resolver', async () => {
      const { named } = await site();
      const resolver = resolverOf({ 'A site.test': never });
      expect(await check(named, { resolver, timeoutMs: 10 })).to.eql(UNREACHABLE);
    });

    it('has one limit for the whole chain', async () => {
      const { url } = await site((req, res) => {
        setTimeout(() => (req.url.length < 5 ? redirect(res, `${req.url}a`) : res.end()), 50);
      });
      expect(await check(url, { timeoutMs: 150 })).to.eql(UNREACHABLE);
    });

    it('stops with the reason of an aborted signal, and closes the connection', async () => {
      const controller = new AbortController();
      const seen = await site(() => controller.abort());
      const run = () => faultOf(check(seen.url, { timeoutMs: 60_000 }, controller.signal));
      expect(await run()).to.equal(controller.signal.reason);
      await until(() => seen.closed === 1);
      expect(await run()).to.equal(controller.signal.reason);
      expect(seen.opened).to.equal(1);
    });
  });
});
