import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { freePort } from '../packaging/support.js';
import { connect, send, until } from '../support/http.js';
import { ROOT, startNode } from '../support/process.js';
import { read } from './pages.js';

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

/** What each app must show. `call(path, options)` sends it a request. */
const SHOWS = {
  async 'request-context'(call) {
    const [first, second] = [(await call('/')).json(), (await call('/')).json()];
    expect(first.deepInside).to.equal(first.inHandler).and.not.to.equal(second.deepInside);
  },
  async enrich(call) {
    const reply = await call('/?token=abc', { headers: { 'user-agent': 'curl/8' } });
    const { requestId, clientIp, requestUrl, clientInfo } = reply.json();
    expect([requestId, clientIp]).to.eql([reply.headers['x-request-id'], '127.0.0.1']);
    expect(requestUrl).to.include('/?token=[REDACTED]');
    expect(clientInfo.userAgent).to.equal('curl/8');
  },
  async 'http-logger'(call, app) {
    expect((await call('/', { body: 'password=abc', headers: FORM })).text).to.equal(
      'password=abc',
    );
    const { req, res } = await until(() => app.lines()[0]);
    expect([req.body, res.body]).to.eql(['password=[REDACTED]', 'password=[REDACTED]']);
  },
  async 'pino-http'(call, app) {
    const reply = await call('/', { body: 'password=abc', headers: FORM });
    const { requestId, req, res } = await until(() => app.lines()[0]);
    expect([req.id, requestId]).to.eql([1, reply.headers['x-request-id']]);
    expect([req.body, res.body]).to.eql(['password=[REDACTED]', 'password=[REDACTED]']);
  },
  async 'request-scope'(call, app) {
    const ids = [(await call('/')).json().id, (await call('/')).json().id];
    expect(ids[0]).not.to.equal(ids[1]);
    await until(() => app.stdout.includes(ids[1]));
    expect(app.stdout).to.equal(ids.map((id) => `disposed ${id}\n`).join(''));
  },
  async 'load-controllers'(call, app) {
    for (const hello of ['ada', 'bob']) {
      const reply = await call(`/hello/${hello}`, { headers: { 'x-request-id': `id-${hello}` } });
      expect(reply.json()).to.eql({ hello, requestId: `id-${hello}` });
    }
    await until(() => app.stdout === 'disposed\ndisposed\n');
  },
  async 'unit-of-work'(call) {
    expect((await call('/fail')).status).to.equal(409);
    expect((await call('/ok')).json()).to.eql([{ path: '/ok' }]);
  },
  async culture(call) {
    const reply = await call('/', { headers: { 'accept-language': 'de-CH' } });
    expect(reply.json()).to.eql({ culture: 'de', timeZone: 'UTC', total: '1.234,5' });
  },
  async 'error-handler'(call) {
    const detail = 'The order has been shipped.';
    expect((await call('/')).json()).to.include({ status: 409, detail });
    const crash = await call('/crash');
    expect(crash.json()).to.include({ status: 500, code: 'ERR-SRV-001' });
    expect(crash.text).not.to.include('disk');
  },
  async validate(call) {
    expect((await call('/?page=2')).json()).to.eql({ nextPage: 3 });
    expect((await call('/?page=0')).json().errors[0]).to.include({ in: 'query', field: 'page' });
  },
  async tracing(call, app) {
    await call('/?token=abc');
    await until(() => app.stdout.includes('http.response.status_code'), 30_000);
    expect(app.stdout).to.include('token=[REDACTED]').and.not.to.include('token=abc');
  },
  async contracts(call) {
    const data = { name: 'Tea', price: 3 };
    expect((await call('/tea')).json()).to.deep.include({ success: true, data });
    expect((await call('/jam')).json()).to.include({ success: false, status_code: 404 });
  },
  async idempotency(call) {
    const order = async (key) =>
      (await call('/', { method: 'POST', headers: { 'idempotency-key': key } })).json().order;
    expect([await order('k1'), await order('k1'), await order('k2')]).to.eql([1, 1, 2]);
  },
  async openapi(call) {
    const { paths } = (await call('/openapi.json')).json();
    expect(paths['/hello/{name}'].get.summary).to.equal('Greets someone');
    expect((await call('/docs')).headers['content-type']).to.include('text/html');
    expect((await call('/hello/ada')).json()).to.eql({ hello: 'ada' });
  },
  async lantern(call, app) {
    const { status, requestId } = (await call('/?culture=id')).json();
    expect(status).to.equal(404);
    await until(() => app.lines().length === 2);
    for (const line of app.lines()) expect(line).to.include({ requestId, culture: 'id' });
  },
};

describe('the minimal app', function () {
  this.timeout(300_000);

  for (const file of readdirSync(join(ROOT, 'examples/minimal/src'))) {
    if (file === 'controllers') continue;
    const name = file.replace(/\.ts$/, '');
    it(`${name} shows what examples/README.md says`, async () => {
      expect(read('examples/README.md')).to.include(`(minimal/src/${file})`);
      const port = await freePort();
      const app = startNode([`examples/minimal/dist/${name}.js`], { env: { PORT: String(port) } });
      // A bare connection, since a request would show in the app's output.
      const probe = await until(() => {
        expect(app.child.exitCode, app.stderr).to.equal(null);
        return connect(port, '').catch(() => {});
      }, 240_000);
      probe.socket.destroy();
      await SHOWS[name]((path, options) => send(`http://127.0.0.1:${port}${path}`, options), app);
    });
  }
});
