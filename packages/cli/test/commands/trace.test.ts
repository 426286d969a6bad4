import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { createLogger, httpLogger } from '@koa-lantern/logging';
import { drainTasks, requestScope, runLater } from '@koa-lantern/scope';
import { createContainer } from 'awilix';
import { expect } from 'chai';
import { pinoHttp } from 'pino-http';
import { listen, send, serve, until } from '../../../../test/support/http.js';
import { BIN, execute, lantern, line, logOf, newFolder, rowsOf, save, timed } from '../logs.js';

const shop = { service: 'shop', requestId: 'r1', correlationId: 'c1' };
const stock = { service: 'stock', requestId: 'r2', correlationId: 'c1' };
const job = { ...shop, service: 'worker', jobId: 'j1', jobHandler: 'ship' };
const SHOP = [
  line(1, { ...shop, msg: 'asking', sku: 'A' }),
  timed(2, 20, 'GET http://stock/a', shop),
  timed(0, 21, 'GET /other', { service: 'shop', requestId: 'r10', correlationId: 'c10' }),
  timed(0, 30, 'POST /orders', { ...shop, res: { statusCode: 202 } }),
  line(35, { ...shop, task: 'mail', msg: 'sent' }),
  line(50, {
    ...job,
    attempt: 1,
    level: 40,
    outcome: 'retrying',
    durationMs: 9,
    msg: 'job retrying',
  }),
  line(60_000, { ...job, attempt: 2, msg: 'packed' }),
  line(60_005, { ...job, attempt: 2, outcome: 'completed', durationMs: 10, msg: 'job completed' }),
];
const STOCK = [line(8, { ...stock, msg: 'counting' }), timed(5, 15, 'GET /a', stock)];
const ROWS = [
  'shop    POST /orders 202',
  'shop    ├ asking sku=A',
  'shop    ├ → GET http://stock/a 200',
  'stock   │ └ GET /a 200',
  'stock   │   └ counting',
  'shop    ├ task mail',
  'shop    │ └ sent',
  'worker  └ job ship completed j1',
  'worker    ├ attempt 1 retrying',
  'worker    └ attempt 2 completed',
  'worker      └ packed',
];

const trace = (id, lines, ...flags) => lantern(['trace', id, save(lines), ...flags]);
const span = (digit) => String(digit).repeat(16);
const TRACE = 'ab'.repeat(16);
const from = (digit) => ({ headers: { traceparent: `00-${TRACE}-${span(digit)}-01` } });

describe('lantern trace', () => {
  for (const id of ['r1', 'r2', 'c1', 'j1']) {
    it(`tells the whole story from the id ${id}, across files and with no spans`, async () => {
      const result = await lantern(['trace', id, save(STOCK), save(SHOP)]);
      expect(rowsOf(result)).to.eql(ROWS);
      expect(result).to.include({ code: 0, stderr: '' });
    });
  }

  it('draws a long wait short, so that the request keeps its width', async () => {
    const [heading, top] = (await trace('r1', SHOP)).stdout.split('\n');
    expect(heading).to.equal('r1  2026-03-14 09:30:00.000 UTC, 1m00s, 7 lines');
    expect(top).to.match(/^ +\+0ms +30ms ━{7,} +┊/);
  });

  it('starts a request no later than its first line', async () => {
    const { stdout } = await trace('r1', [
      line(0, { ...shop, msg: 'a' }),
      timed(2, 9, 'GET /', shop),
    ]);
    expect(stdout.split('\n')[1]).to.match(/^ +\+0ms +7ms /);
  });

  it('follows spans where clocks disagree, paths are rewritten and ids are missing', async () => {
    const lines = [
      line(-8995, { service: 'db', trace_id: TRACE, span_id: span(4), msg: 'only a span' }),
      timed(-9000, -8990, 'GET /x', {
        service: 'db',
        trace_id: TRACE,
        span_id: span(4),
        req: from(3),
      }),
      timed(1, 20, 'GET http://db/a', {
        ...shop,
        trace_id: TRACE,
        span_id: span(2),
        req: from(2),
      }),
      timed(2, 21, 'GET http://db/a', {
        ...shop,
        trace_id: TRACE,
        span_id: span(3),
        req: from(3),
      }),
      timed(0, 30, 'GET /', { ...shop, trace_id: TRACE, span_id: span(1) }),
    ];
    for (const id of ['r1', TRACE]) {
      expect(rowsOf(await trace(id, lines))).to.eql([
        'shop  GET / 200',
        'shop  ├ → GET http://db/a 200',
        'shop  └ → GET http://db/a 200',
        'db      └ GET /x 200',
        'db        └ only a span',
      ]);
    }
  });

  it('keeps a replay apart from its original, and puts a proxied request under each', async () => {
    const once = (at) => [
      line(at + 1, { ...shop, msg: `at ${at}` }),
      timed(at + 2, at + 8, 'GET /a', {
        ...stock,
        requestId: 'r1',
        req: { headers: { 'x-request-id': 'r1' } },
      }),
      timed(at, at + 10, 'GET /proxy/a', {
        ...shop,
        req: { headers: { 'x-request-id': 'r1' } },
      }),
    ];
    expect(rowsOf(await trace('r1', [...once(0), ...once(40)]))).to.eql(
      [0, 40].flatMap((at) => [
        'shop   GET /proxy/a 200',
        `shop   ├ at ${at}`,
        'stock  └ GET /a 200',
      ]),
    );
  });

  it('shows a request that never ended, with its error and the cause', async () => {
    const err = { type: 'Error', message: 'no disk', cause: { message: 'ENOSPC' } };
    expect(rowsOf(await trace('r1', [line(0, { ...shop, level: 60, err, msg: 'dying' })]))).to.eql([
      'shop  request r1 (no exchange line)',
      'shop  └ dying FATAL',
      '          Error: no disk',
      '          caused by ENOSPC',
    ]);
  });

  it('nests the lines of a real task', async () => {
    const lines = [];
    const logger = createLogger({}, { write: (text) => lines.push(text.trim()) });
    const container = createContainer();
    const { url } = await serve(httpLogger({ logger }), requestScope(container), (ctx) => {
      runLater(() => logger.info('sent'), { name: 'mail' });
      ctx.status = 202;
    });
    await send(url, { headers: { 'x-request-id': 'r1' } });
    await drainTasks(container);
    await until(() => lines.length === 2);
    expect(rowsOf(await trace('r1', lines))).to.eql(['GET / 202', '└ task mail', '  └ sent']);
  });

  it('reads plain pino-http, by its counter or by the header', async () => {
    const lines = [];
    const log = pinoHttp({}, { write: (text) => lines.push(text.trim()) });
    const { url } = await listen((req, res) => {
      log(req, res);
      req.log.info('working');
      res.end();
    });
    await send(`${url}/one`);
    await send(`${url}/two`, { headers: { 'x-request-id': 'from-caller' } });
    await until(() => lines.length === 4);
    expect(rowsOf(await trace('1', lines))).to.eql(['GET /one 200', '└ working']);
    expect(rowsOf(await trace('from-caller', lines))).to.eql(['GET /two 200', '└ working']);
  });

  it('finds earlier lines on standard input too, and leaves no copy behind', async () => {
    const env = { TMPDIR: newFolder() };
    const input = gzipSync(logOf(['a banner', ...STOCK, ...SHOP]));
    const result = await lantern(['trace', 'j1'], input, env);
    expect(rowsOf(result)).to.eql(ROWS);
    expect(result.stderr).to.equal(
      'lantern: Skipped 1 line with no JSON object (at standard input:1).\n',
    );
    expect(readdirSync(env.TMPDIR)).to.eql([]);
  });

  it('reads a pipe that is named as a file', async () => {
    const script = '"$0" "$1" trace j1 <(cat "$2") "$3"';
    const args = ['-c', script, process.execPath, BIN, save(STOCK), save(SHOP)];
    expect(rowsOf(await execute('bash', args))).to.eql(ROWS);
  });

  it('keeps its copy private, and removes it when interrupted', async () => {
    const TMPDIR = newFolder();
    const child = spawn(process.execPath, [BIN, 'trace', 'r1'], { env: { TMPDIR } });
    const closed = once(child, 'close');
    try {
      const [folder, file] = await until(() => {
        const paths = readdirSync(TMPDIR, { recursive: true });
        return paths.length === 2 && paths.sort();
      });
      expect([folder, file].map((path) => statSync(join(TMPDIR, path)).mode & 0o77)).to.eql([0, 0]);
    } finally {
      child.kill('SIGINT');
    }
    expect(await closed).to.eql([null, 'SIGINT']);
    expect(readdirSync(TMPDIR)).to.eql([]);
  });

  it('says so when it has nowhere to keep a copy', async () => {
    const env = { TMPDIR: join(newFolder(), 'missing') };
    const { code, stderr } = await lantern(['trace', 'r1'], logOf(SHOP), env);
    expect(code).to.equal(2);
    expect(stderr).to.match(/^lantern: Cannot keep a copy of standard input .*TMPDIR\.\n$/);
  });

  it('cuts a story at 5,000 lines, and says so', async () => {
    const lines = Array.from({ length: 5001 }, (_, at) => line(at, { ...shop, msg: 'again' }));
    const { stdout, stderr } = await trace('r1', lines, '--json');
    expect(stdout).to.equal(logOf(lines.slice(0, 5000)));
    expect(stderr).to.include('cut at its limit of 5000 lines');
  });

  it('passes the lines on in time order with --json', async () => {
    const { stdout } = await trace('r2', [SHOP[3], ...STOCK], '--json');
    expect(stdout).to.equal(logOf([...STOCK, SHOP[3]]));
  });

  it('indents bodies and keeps their digits', async () => {
    const req = { body: '{"id":9007199254740993,"a":[]}', bodySize: 30 };
    const result = await trace('r1', [timed(0, 1, 'POST /', { requestId: 'r1', req })], '--bodies');
    expect(rowsOf(result).slice(1)).to.eql([
      '  Request body (30 B)',
      '    {',
      '      "id": 9007199254740993,',
      '      "a": []',
      '    }',
    ]);
  });

  it('keeps the digits of a long number in a field', async () => {
    const lines = ['{"requestId":"r1","userId":9007199254740993,"order":9007199254740995}'];
    expect((await trace('r1', lines, '-b')).stdout).to.include('order=9007199254740995');
    expect((await trace('r1', lines, '--html')).stdout).to.include('<dd>9007199254740993</dd>');
  });

  it('lets no control character through, wherever it is logged', async () => {
    const text = '\x1b[2J\x9b\u202e\r';
    const fields = { ...shop, service: text, err: { message: text }, req: { body: text } };
    const lines = [
      timed(0, 1, `GET /${text}`, fields),
      line(2, { ...shop, [text]: text, msg: text, task: text }),
      line(3, {
        ...job,
        jobId: text,
        jobHandler: text,
        attempt: text,
        outcome: text,
        msg: `job ${text}`,
      }),
    ];
    for (const flag of ['--bodies', '--json', '--html']) {
      const { stdout } = await trace('r1', lines, flag);
      expect(stdout).to.include('\\u001b[2J');
      expect(stdout.replaceAll('\n', '')).not.to.match(/[\p{Cc}\u202e]/u);
    }
  });

  it('answers an unknown id, a missing id and a missing file with one sentence', async () => {
    expect(await trace('r', SHOP)).to.eql({
      code: 1,
      stdout: '',
      stderr: 'lantern: No line has the request, correlation, trace or job id r.\n',
    });
    for (const args of [[], ['r1', join(newFolder(), 'none')], ['r1', '--html', '--json']]) {
      const { code, stderr } = await lantern(['trace', ...args]);
      expect(code).to.equal(2);
      expect(stderr).to.match(/^lantern: .*\.\n$/);
    }
  });
});
