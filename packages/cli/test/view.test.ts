import { expect } from 'chai';
import Koa from 'koa';
import { pinoHttp } from 'pino-http';
import { listen, send, until } from '../../../test/support/http.js';
import { startNode } from '../../../test/support/process.js';
import { exchange, lantern, logOf, note, save, START } from './logs.js';

/** The rows without the day and the clock. */
async function rowsOf(lines, ...args) {
  const { stdout } = await lantern([...args, save(logOf(lines))]);
  return stdout
    .split('\n')
    .slice(1, -1)
    .map((row) => row.slice(13));
}

describe('the plain view', () => {
  it('puts interleaved lines under their exchange, and later ones after it', async () => {
    const job = { jobId: 'j', jobHandler: 'mail', attempt: 2, outcome: 'failed', durationMs: 1250 };
    const rows = await rowsOf([
      note(undefined, 'listening', { port: 80 }),
      note('a', 'one', { sku: 'A 1' }),
      note('b', 'two'),
      exchange('a', 'GET http://stock/1', 503, { direction: 'outbound' }),
      exchange('b', 'GET /b', 200, { userId: 'ada', service: 'shop' }),
      exchange('a', 'POST /a', 200, { aborted: true, res: { statusCode: undefined } }),
      note('a', 'job failed', { ...job, level: 50, err: { type: 'Error', message: 'no mail' } }),
      note('b', 'counted', { task: 'audit' }),
      note('c', 'never finished'),
    ]);
    expect(rows).to.eql([
      'INFO  listening  port=80',
      '200   3ms GET /b  b  shop  user=ada',
      '│ INFO  two',
      '---   3ms POST /a aborted  a',
      '│ INFO  one  sku="A 1"',
      '│ 503   3ms → GET http://stock/1',
      'ERROR [mail #2] job failed after 1.25s  a',
      '│ Error: no mail',
      'INFO  [audit] counted  b',
      'INFO  never finished  c',
    ]);
  });

  for (const field of ['service', 'pid']) {
    it(`keeps services that share an id apart by ${field}`, async () => {
      const [outer, inner] = [{ [field]: 1 }, { [field]: 2 }];
      const rows = await rowsOf([
        note('a', 'before', outer),
        note('a', 'within', inner),
        exchange('a', 'GET /inner', 200, inner),
        note('a', 'after', outer),
        exchange('a', 'GET /outer', 200, outer),
      ]);
      expect(rows.join()).to.match(
        /inner.*│ INFO {2}within.*outer.*│ INFO {2}before,│ INFO {2}after$/,
      );
    });
  }

  it('does not hold lines for an exchange that never comes', async () => {
    const aged = await rowsOf([
      note('a', 'lost'),
      exchange('b', 'GET /b', 200, { time: START + 61_000 }),
    ]);
    expect(aged).to.eql(['INFO  lost  a', '200   3ms GET /b  b']);
    const many = Array.from({ length: 12_000 }, (_, n) => note(`r${n}`, 'lost'));
    const rows = await rowsOf([...many, exchange('b', 'GET /b')]);
    expect(rows).to.have.length(12_001);
    expect(rows[0]).to.equal('INFO  lost  r0');
  });

  it('shows an error with its cause, and all its stack on request', async () => {
    const stack = `Error: x${'\n    at f (a.js:1:1)'.repeat(5)}`;
    const err = {
      type: 'TypeError',
      message: 'fetch failed',
      stack,
      cause: { code: 'EPIPE', message: 'gone' },
    };
    const lines = [exchange('a', 'GET /', 500, { err })];
    expect((await rowsOf(lines)).slice(1)).to.eql([
      '│ TypeError: fetch failed',
      ...Array(3).fill('│   at f (a.js:1:1)'),
      '│ caused by Error [EPIPE]: gone',
    ]);
    expect(await rowsOf(lines, '--full')).to.have.length(8);
  });

  it('lays bodies out on request, digit for digit and also when cut', async () => {
    const req = { body: '{"n":9007199254740993,"n":[],"s":"a\\",{"}', headers: { host: 'shop' } };
    const res = { body: '[1,2…[TRUNCATED]', bodyTruncated: true, bodySize: 2048 };
    const lines = [exchange('a', 'PUT /', 200, { req, res })];
    expect(await rowsOf(lines)).to.have.length(1);
    expect(
      (await rowsOf(lines, '--bodies', '--headers')).slice(1).map((row) => row.slice(2)),
    ).to.eql([
      '> host: shop',
      '> {',
      '>   "n": 9007199254740993,',
      '>   "n": [],',
      '>   "s": "a\\",{"',
      '> }',
      '< [',
      '<   1,',
      '<   2…[TRUNCATED]',
      '< (the log has only the start of 2 KiB)',
    ]);
  });

  it('shows a big integer as it was logged, and survives odd values', async () => {
    const deep = `${'['.repeat(100_000)}${']'.repeat(100_000)}`;
    const rows = await rowsOf([
      `{"time":${START},"msg":"m","id":9007199254740993}`,
      `{"time":1e99,"level":{},"msg":{"toString":1},"req":7,"err":null,"deep":${deep}}`,
    ]);
    expect(rows[0]).to.equal('INFO  m  id=9007199254740993');
    expect(rows[1]).to.contain('deep=');
  });

  it('lets no control or reordering character through, from any field', async () => {
    const bad = 'x\x1b]0;t\x07\r\n\x9b2J\x7f\u202e\u2066\u2028';
    const message = { headers: { [bad]: bad }, body: bad, bodyOmitted: bad };
    const err = { type: bad, message: bad, code: bad, stack: `  at ${bad}`, cause: bad };
    const all = { service: bad, userId: bad, tenantId: bad, [bad]: { bad }, err };
    const input = logOf([
      note(bad, bad, { ...all, jobHandler: bad, attempt: bad }),
      exchange(bad, `${bad} ${bad} ${bad}`, 500, { ...all, req: message, res: message }),
      exchange('b', 'GET /'),
    ]);
    for (const args of [['--bodies', '--headers'], ['stats'], ['stats', '--json']]) {
      const { stdout } = await lantern(args, input);
      expect(stdout).to.contain('\\u009b2J\\u007f\\u202e');
      expect(stdout).not.to.match(/(?!\n)[\p{Cc}\p{Bidi_Control}\u2028]/u);
    }
  });

  it('reads plain pino-http', async () => {
    let log = '';
    const logged = pinoHttp({}, { write: (line) => (log += line) });
    const app = new Koa().use((ctx) => {
      logged(ctx.req, ctx.res);
      ctx.req.log.info('looking');
    });
    await send(`${(await listen(app.callback())).url}/items/7`);
    await until(() => log.includes('responseTime'));
    const { stdout } = await lantern(['--status', '404', '--route', '/items/*'], log);
    expect(stdout).to.match(/ 404 +\S+ GET \/items\/7 {2}1\n\S+ │ INFO {2}looking\n$/);
  });
});

describe('prettyDestination', () => {
  it('writes the view, and at exit the lines that it still holds', async () => {
    const lines = [note('a', 'one'), exchange('a', 'GET /a'), note('b', 'held')];
    const script = `import { prettyDestination } from '@koa-lantern/cli';
      const destination = prettyDestination();
      for (const line of ${JSON.stringify(lines)}) destination.write(JSON.stringify(line) + '\\n');`;
    const program = startNode(['--input-type=module', '-e', script], { env: { TZ: 'UTC' } });
    expect(await program.exited).to.equal(0);
    expect(program.stdout)
      .to.equal((await lantern([], logOf(lines))).stdout)
      .and.contain('held');
  });
});
