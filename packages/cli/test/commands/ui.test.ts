import { appendFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { listen, send, until } from '../../../../test/support/http.js';
import {
  exchange,
  FOLDER,
  lantern,
  line,
  logOf,
  newFolder,
  note,
  save,
  start,
  START,
} from '../logs.js';

async function open(args, env) {
  const command = start(['ui', ...args], env);
  const url = new URL(await until(() => command.stdout.includes('\n') && command.stdout));
  const get = (path) => send(new URL(path, url).href);
  const ask = async (path) => (await get(`api/${path}`)).json();
  const when = (state) =>
    until(() => ask('status').then((status) => status.state === state && status));
  const titles = async (query = '') =>
    (await ask(`requests?${query}`)).rows.map(({ title }) => title);
  return { command, url, get, ask, when, titles };
}

const LOG = [
  line(0, { msg: 'listening' }),
  note('a', 'looking', { sku: 'Tee "Grün"' }),
  note('b', 'careful', { level: 40, userId: 'u1' }),
  exchange('a', 'GET /orders/7?x=1 /orders/:id', 200, { responseTime: 900, time: START + 1000 }),
  exchange('b', 'POST /orders /orders', 201, {
    time: START + 2000,
    req: { body: '{"note":"a \\"b\\""}' },
  }),
  exchange('c', 'POST /graphql /graphql', 500, {
    level: 50,
    time: START + 3000,
    req: { operation: 'Pay' },
  }),
  exchange('d', `GET /${'long'.repeat(70)}`, 404, { time: START + 4000, tenantId: 7 }),
  note('b', 'job failed', {
    level: 50,
    jobHandler: 'mail',
    jobId: 'j',
    attempt: 1,
    time: START + 5000,
  }),
];

describe('lantern ui', () => {
  it('selects the requests that the command selects', async () => {
    const file = save(LOG);
    const ui = await open([file]);
    await ui.when('live');
    const FILTERS = [
      ...[
        { status: '5xx,404' },
        { route: '/orders/:id' },
        { route: 'POST /o*' },
        { route: '/long*' },
      ],
      ...[
        { operation: 'Pay' },
        { slow: '500ms' },
        { user: 'u1' },
        { tenant: '7' },
        { where: 'sku=Tee "Grün"' },
      ],
      ...[
        { status: '2xx', level: 'warn' },
        { user: 'u1', route: '/orders' },
        { status: '4xx', since: new Date(START + 3500).toISOString() },
      ],
    ];
    for (const filter of FILTERS) {
      const flags = Object.entries(filter).map(([name, value]) => `--${name}=${value}`);
      const lines = (await lantern(['--json', ...flags, file])).stdout.trim().split('\n');
      const urls = lines.flatMap((text) => JSON.parse(text).req?.url ?? []);
      expect(await ui.titles(new URLSearchParams(filter)), String(flags))
        .to.have.members(urls)
        .and.not.have.length(0);
    }
    expect(await ui.ask('routes')).to.eql(
      JSON.parse((await lantern(['stats', '--json', file])).stdout),
    );
    expect(await ui.ask('errors')).to.eql(
      JSON.parse((await lantern(['errors', '--json', file])).stdout),
    );
  });

  it('searches all lines of a request, and its bodies, in any letter case', async () => {
    const ui = await open([save(gzipSync(logOf(LOG)))]);
    await ui.when('done');
    const found = (q) => ui.titles(new URLSearchParams({ q }));
    expect(await found('tee "grün')).to.eql(['/orders/7?x=1']);
    for (const q of ['{"note":"a', 'JOB FAILED']) expect(await found(q)).to.eql(['/orders']);
    for (const q of ['.*', '}{"level"']) expect(await found(q)).to.eql([]);
  });

  it('shows a refusal with its fields, and an error with its stack and causes', async () => {
    const problem = {
      code: 'VAL-001',
      errors: [{ in: 'body', field: 'qty', code: 'VAL-GEN-001' }],
    };
    const cause = { code: 'EPIPE', message: 'gone', aggregateErrors: [{ message: 'first' }] };
    const err = { type: 'TypeError', message: 'a\nb', stack: 'x\n    at f (a.js:1:1)', cause };
    const ui = await open([save([exchange('a', 'GET /', 400, { err, res: { problem } })])]);
    await ui.when('live');
    expect((await ui.ask('request?row=0')).error).to.eql([
      ...['VAL-001', '  body.qty: VAL-GEN-001', 'TypeError: a', 'b', '    at f (a.js:1:1)'],
      ...['caused by Error [EPIPE]: gone', '  - Error: first'],
    ]);
  });

  it('lists the newest first, also if the file has them first', async () => {
    const ui = await open([save(LOG.toReversed())]);
    await ui.when('live');
    expect((await ui.titles('status=2xx,5xx&limit=2')).join()).to.equal('/graphql,/orders');
  });

  it('follows a file, also under a search, and leaves no file behind', async () => {
    const [file, TMPDIR] = [save(LOG), newFolder()];
    const ui = await open([file], { TMPDIR });
    await ui.when('live');
    expect(await ui.titles('q=fresh')).to.eql([]);
    appendFileSync(join(FOLDER, file), logOf([exchange('e', 'GET /fresh')]));
    await until(async () => (await ui.titles('q=fresh')).length === 1);
    expect(readdirSync(TMPDIR)).to.eql([]);
    ui.command.child.kill('SIGINT');
    expect(await ui.command.exited).to.equal(130);
  });

  it('reads a pipe of many rows, and stays when it ends', async () => {
    const ui = await open([]);
    const many = Array.from({ length: 70_000 }, (_, n) =>
      exchange(`request-${n}`, `GET /items/${n}`, n % 1000 ? 200 : 503),
    );
    ui.command.child.stdin.end(logOf(many));
    expect((await ui.when('done')).lines).to.equal(70_000);
    expect((await ui.ask('requests?status=503')).total).to.equal(70);
    expect(await ui.titles('route=/items/69999')).to.eql(['/items/69999']);
    expect((await ui.ask('request?row=69999')).waterfall).to.have.length(1);
  });

  it('answers only on loopback, with its token and its own host name, and only of the log', async () => {
    const ui = await open([save(LOG)]);
    const { origin, pathname, hostname, port } = ui.url;
    expect([hostname, pathname]).to.satisfy(
      ([host, path]) => host === '127.0.0.1' && /^\/[\da-f]{32}\/$/.test(path),
    );
    const statusOf = async (path, options) => (await send(origin, { path, ...options })).status;
    for (const path of ['/', '/api/requests', `/${'0'.repeat(32)}/`, pathname.slice(0, -2)])
      expect(await statusOf(path), path).to.equal(403);
    for (const host of ['shop.example', `127.0.0.1.shop.example:${port}`])
      expect(await statusOf(pathname, { headers: { host } })).to.equal(403);
    expect(await statusOf(pathname, { headers: { host: `localhost:${port}` } })).to.equal(200);
    expect(await statusOf(pathname, { method: 'POST' })).to.equal(405);
    for (const path of ['../package.json', '%2e%2e/main.js', 'api/constructor'])
      expect(await statusOf(pathname + path), path).to.equal(404);
    for (const path of ['api/request?row=99', 'api/har?row=-1', 'api/requests?status=x'])
      expect(await statusOf(pathname + path), path).to.equal(400);
    expect((await ui.get('.')).headers['content-security-policy'])
      .to.match(/^default-src 'none'/)
      .and.not.match(/unsafe|\*/);
    expect((await open([save(LOG)])).url.pathname).not.to.equal(pathname);
  });

  it('has a page of under 150 KB, gzipped', async () => {
    const ui = await open([save(LOG)]);
    const files = await Promise.all(['.', 'page.js', 'page.css', 'icon.svg'].map(ui.get));
    expect(files.map(({ status }) => status)).to.eql([200, 200, 200, 200]);
    expect(files.reduce((sum, { bytes }) => sum + gzipSync(bytes).length, 0)).to.be.below(150_000);
  });

  it('puts its filters in the address, and says what is wrong with its arguments', async () => {
    const file = save(LOG);
    const command = start(['ui', '--json', '--status', '5xx', 'sku=A', file]);
    const [{ url }] = await until(() => command.lines().length > 0 && command.lines());
    expect(new URL(url).search).to.equal('?status=5xx&where=sku%3DA');
    const { port } = await listen(() => {});
    for (const [args, message] of [
      [['--port', String(port), file], /Cannot listen on port \d+ \(EADDRINUSE\)/],
      [['--port', '70000', file], /--port takes/],
      [['missing.log'], /Cannot read missing.log/],
    ]) {
      const { code, stderr } = await lantern(['ui', ...args]);
      expect(code).to.equal(2);
      expect(stderr).to.match(message);
    }
  });
});
