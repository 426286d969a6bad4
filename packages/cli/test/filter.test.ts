import { expect } from 'chai';
import { exchange, lantern, logOf, note, save, START } from './logs.js';

const LATER = START + 3_600_000;
const LINES = {
  boot: note(undefined, 'listening'),
  a1: note('a', 'before login', { 'service.name': 'shop' }),
  b1: note('b', 'careful', { level: 40, items: [{ sku: 'X' }], tags: ['red'] }),
  b2: exchange('b', 'GET http://stock/', 503, { direction: 'outbound', responseTime: 2000 }),
  b3: note('b', 'fine'),
  a: exchange('a', 'POST /orders/7?x=1 /orders/:id', 500, { userId: 'ada', responseTime: 300 }),
  b: exchange('b', 'GET /orders/8 /orders/:id', 200, { tenantId: 42, slow: true }),
  job: note('a', 'mailed', { jobHandler: 'mail', pid: 9 }),
  c: exchange('c', 'GET /x', 404, { time: LATER, aborted: true, responseTime: 1000 }),
};

describe('filters', () => {
  const file = save(logOf(Object.values(LINES)));
  const CASES = {
    '--status 5xx': 'a1 a job',
    '--status 200,404': 'b1 b2 b3 b c',
    '--status aborted': 'c',
    '--route /orders/:id --status 2XX': 'b1 b2 b3 b',
    '--route /orders/7 --route /x': 'a1 a job c',
    '--route /*s/*8': 'b1 b2 b3 b',
    '--level warn': 'a b1 b2 b c',
    '--user ada': 'a1 a job',
    '--tenant 42': 'b1 b2 b3 b',
    '--slow': 'b1 b2 b3 b c',
    '--slow 300': 'a1 a job c',
    '--slow=0.5s': 'c',
    '--since 2026-03-14T11:00+01:00': 'c',
    '--until 2026-03-14T10:00 msg=listening': 'boot',
    '--since 15m': '',
    'req.method=POST': 'a1 a job',
    'req.url=/orders/7?x=1 service.name=shop': 'a1 a job',
    'items.sku=X items.0.sku=X tags=red': 'b1 b2 b3 b',
    'requestId=c requestId=a': 'a1 a job c',
    'jobHandler=mail': 'job',
    'constructor.name=Object': '',
  };
  for (const [args, names] of Object.entries(CASES)) {
    it(`${args} selects ${names || 'nothing'}`, async () => {
      const stdout = logOf(names.split(' ').flatMap((name) => LINES[name] ?? []));
      expect(await lantern(['--json', ...args.split(' '), file])).to.eql({
        code: 0,
        stdout,
        stderr: '',
      });
    });
  }

  it('takes a method with the route', async () => {
    const { stdout } = await lantern(['--json', '--route', 'post /orders/:id', file]);
    expect(stdout).to.equal(logOf([LINES.a1, LINES.a, LINES.job]));
  });

  it('compares big integers by their digits, and passes the line on unchanged', async () => {
    const line = '{ "id": 9007199254740993, "x": 1.10, "x": "\\u00e9" }';
    const { stdout } = await lantern(
      ['--json', 'id=9007199254740993'],
      logOf([line, '{"id":9007199254740992}']),
    );
    expect(stdout).to.equal(`${line}\n`);
  });

  it('reads a file with = in its name, unless --where says otherwise', async () => {
    const name = save(logOf([LINES.c]), 'msg=listening');
    expect((await lantern(['--json', name])).stdout).to.equal(logOf([LINES.c]));
    expect((await lantern(['--json', '--where', name, file])).stdout).to.equal(logOf([LINES.boot]));
  });
});
