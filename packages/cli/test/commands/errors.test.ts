import { expect } from 'chai';
import { exchange, lantern, line, logOf, START } from '../logs.js';
import { HOSTILE, post, realLog, UNSAFE } from './real-log.js';

const reportOf = async (lines, ...args) =>
  JSON.parse((await lantern(['errors', '--json', ...args], logOf(lines))).stdout);
const rowsOf = ({ groups }) =>
  groups.map(({ count, route, type, message }) => `${count} ${route} ${type} ${message}`.trim());
const error = (message, cause) => ({ type: 'Error', message, cause });
const thrown = (id, message, at = 0, more = {}) =>
  exchange(id, 'GET /a/1 /a/:id', 500, { err: error(message), time: START + at, ...more });

describe('lantern errors', () => {
  it('groups what the real middlewares logged, and shows hostile text as text', async () => {
    const log = await realLog([
      ['/orders/1'],
      ['/orders/22', { headers: { 'x-request-id': 'latest' } }],
      [`/orders/3?why=${encodeURIComponent(HOSTILE)}`],
      post('/orders', { quantity: 0, items: [{ sku: 1 }, { sku: 2 }] }),
      post('/orders', { quantity: 'many' }),
      post('/orders', { quantity: 1 }),
      post('/graphql', { query: 'query Me { me }' }),
      ['/nowhere'],
    ]);
    const report = await reportOf([], log);
    expect(rowsOf(report)).to.have.members([
      '2 /orders/:id TypeError Order <n> is broken',
      `1 /orders/:id TypeError Order 3 is broken${HOSTILE}`.trim(),
      '2 /orders Invalid field body.quantity',
      '1 /orders Invalid field body.items[].sku',
      '1 /graphql FORBIDDEN the operation failed',
    ]);
    const { stdout } = await lantern(['errors', log]);
    expect(stdout).to.include('GET /orders/:id  latest').and.include('POST /graphql Me');
    expect(stdout).to.include('\\u001b]0;x').and.not.match(UNSAFE);
  });

  it('marks the new groups, and keeps the earlier lines', async () => {
    const lines = [
      thrown('a', 'no user 3f2b8c1e-77aa-4c1d-9e0f-5a6b7c8d9e0f after 30ms'),
      thrown('c', 'no user cus_9XkT2b after 30000ms', 3_600_000),
      thrown('b', 'disk full', 2_000_000),
    ];
    const { stdout } = await lantern(['errors', '--since', '2026-03-14T10:00Z'], logOf(lines));
    expect(stdout.split('\n')).to.eql([
      'count  first     last      trend         failure',
      '    2  09:30:00  10:30:00  █··········█  500 Error: no user <id> after <n>ms',
      '                                         GET /a/:id  c',
      '    1  10:03:20  10:03:20  ······█·····  NEW 500 Error: disk full',
      '                                         GET /a/:id  b',
      '',
      '3 failures in 2 groups, from 2026-03-14 09:30:00 to 10:30:00 UTC.',
      'New since 2026-03-14 10:00:00: 1 group.',
      '',
    ]);
  });

  it('counts each failure of a call, job or app line once', async () => {
    const job = { level: 50, requestId: 'j', jobId: '1', jobHandler: 'mail', err: error('bounce') };
    const call = { direction: 'outbound', level: 50, res: { statusCode: undefined } };
    const report = await reportOf([
      exchange('a', 'GET http://stock/items/1', 0, { ...call, err: error('refused') }),
      thrown('a', '', 0, { err: error('no stock', error('refused')) }),
      line(0, { level: 50, requestId: 'a', err: error('no stock'), msg: 'late' }),
      exchange('b', 'GET http://stock/items/2', 503, { direction: 'outbound' }),
      exchange('b', 'GET http://stock/items/3', 503, { direction: 'outbound' }),
      exchange('b', 'GET http://stock/items/4', 404, { direction: 'outbound' }),
      line(0, { level: 50, requestId: 'b', msg: 'cache is down' }),
      exchange('b', 'GET /b /b', 200),
      line(0, { level: 50, requestId: 'c', msg: 'pool is empty' }),
      exchange('c', 'GET /c /c', 503),
      line(0, { ...job, attempt: 1, level: 40, outcome: 'retrying' }),
      line(0, { ...job, attempt: 2, msg: 'cannot send' }),
      line(0, { ...job, attempt: 2, outcome: 'failed' }),
      line(0, { level: 50, requestId: 'crashed', msg: 'last words' }),
      { level: 60, msg: 'out of memory' },
      exchange('d', 'GET /d', 200, { aborted: true }),
    ]);
    expect(rowsOf(report)).to.have.members([
      '1 /a/:id Error no stock',
      '2 http://stock/items/:id HTTP 503',
      '1 /b ERROR cache is down',
      '1 /c ERROR pool is empty',
      '1 job mail Error bounce',
      '1 (app) ERROR last words',
      '1 (app) FATAL out of memory',
    ]);
  });

  it('keeps ids of any length in one group', async () => {
    const lines = ['48', 'A-7', 'A-12345'].map((sku) => thrown(sku, `no SKU ${sku}`));
    expect(rowsOf(await reportOf(lines))).to.eql(['3 /a/:id Error no SKU <id>']);
  });

  it('takes the filters, and says when there is nothing', async () => {
    const lines = [thrown('a', 'one', 0, { userId: 'ada' }), thrown('b', 'two')];
    expect(rowsOf(await reportOf(lines, '--user', 'ada'))).to.eql(['1 /a/:id Error one']);
    expect(await lantern(['errors', '--status', '404'], logOf(lines))).to.eql({
      code: 0,
      stdout: '',
      stderr: 'lantern: There are no failures that the filters select.\n',
    });
  });

  it('limits the groups, and keeps room for a 5xx among the 4xx', async () => {
    const lines = Array.from({ length: 1010 }, (_, n) =>
      exchange(`r${n}`, `GET /x /x${n}`, 400, { err: error('bad'), time: START + n * 1000 }),
    );
    const { stdout, stderr } = await lantern(
      ['errors', '--json'],
      logOf([...lines, thrown('z', 'real')]),
    );
    const report = JSON.parse(stdout);
    expect(report.groups).to.have.length(1002);
    expect(rowsOf(report)).to.include.members(['10 (other) Other', '1 /a/:id Error real']);
    expect(stderr).to.include('(other) holds 10 failures');
  });
});
