import { expect } from 'chai';
import { exchange, lantern, logOf } from './logs.js';

const statsOf = async (lines, ...args) =>
  JSON.parse((await lantern(['stats', '--json', ...args], logOf(lines))).stdout);
const many = (length, make) => Array.from({ length }, (_, n) => make(n + 1));

describe('lantern stats', () => {
  const LINES = [
    ...many(100, (n) =>
      exchange(`r${n}`, `GET /a/${n} /a/:n`, n > 95 ? 500 : 200, { responseTime: n }),
    ),
    exchange('x', 'GET http://stock/items/12?x', 503, { direction: 'outbound' }),
    exchange('x', 'GET /b/3f2b8c1e-77aa-4c1d-9e0f-5a6b7c8d9e0f/v2', 404, { userId: 'ada' }),
  ];

  it('prints a row for each route, and a histogram', async () => {
    const rows = (await lantern(['stats'], logOf(LINES))).stdout.split('\n');
    expect(rows.slice(0, 4)).to.eql([
      'count  errors   p50   p95   p99  5ms ···· 10s  route',
      '  100    5.0%  50ms  95ms  99ms  ▁▁▃▄█▁······  GET /a/:n',
      '    1    0.0%   3ms   3ms   3ms  █···········  GET /b/:id/v2',
      '  101    5.0%  50ms  95ms  99ms  ▁▁▃▄█▁······  all',
    ]);
    expect(rows[9]).to.equal(`< 100ms  50   49.5%  ${'█'.repeat(40)}`);
  });

  it('takes the filters, and counts outbound calls apart', async () => {
    expect((await statsOf(LINES, '--user', 'ada')).total).to.include({ count: 1, clientErrors: 1 });
    const { routes } = await statsOf(LINES, '--outbound', '--user', 'ada');
    expect(routes).to.have.length(1);
    expect(routes[0]).to.include({ route: 'http://stock/items/:id', errorRate: 1 });
  });

  it('keeps three digits of a percentile', async () => {
    const { total } = await statsOf(
      many(1000, (n) => exchange('a', 'GET /', 200, { responseTime: n * 13.7 })),
    );
    expect(total).to.include({ p50Ms: 6850, p95Ms: 13_000, p99Ms: 13_600, maxMs: 13_700 });
  });

  it('weighs sampled lines', async () => {
    const { total } = await statsOf([
      exchange('a', 'GET /', 200, { sampleRate: 1 / 99 }),
      exchange('b', 'GET /', 500, { responseTime: 900 }),
    ]);
    expect(total).to.include({ count: 100, errors: 1, p99Ms: 3 });
  });

  it("does not let a scanner's paths crowd out a route", async () => {
    const { routes } = await statsOf([
      ...many(600, (n) => exchange('s', `GET /p${n}.php`, 404)),
      LINES[0],
    ]);
    expect(routes).to.have.length(502);
    expect(routes.map(({ route }) => route)).to.include('/a/:n');
    expect(routes.at(-1)).to.include({ route: '(other)', count: 100 });
  });

  it('says so if there is nothing to count', async () => {
    expect(await lantern(['stats'])).to.eql({
      code: 0,
      stdout: '',
      stderr: 'lantern: There are no inbound requests to count: the input is empty.\n',
    });
    expect((await statsOf([])).total).to.include({ count: 0, p50Ms: null });
  });
});
