import { expect } from 'chai';
import { exchange, lantern, line, logOf, note, rowsOf, save, START, timed } from '../logs.js';
import { SAVED } from './saved.js';

const linesWith = (secret) =>
  [
    note('r1', 'Zoë said "a, b; {c} ]" \\', { n: 0, pin: secret }),
    note('r2', 'other'),
    exchange('r1', `GET /a?code=${secret}`, 200, { req: { headers: { cookie: secret } } }),
  ].map((each) => JSON.stringify(each).replace('"n":0', '"n":90071992547409931'));
const LINES = linesWith('hunter2');
const jsonOf = (input) => lantern(['--json'], input);

describe('a saved log', () => {
  for (const [name, [write, instance = null]] of Object.entries(SAVED)) {
    it(`is read, counted, traced and cleaned as ${name}`, async () => {
      const file = save(write(LINES));
      const [json, stats, trace, redact] = await Promise.all(
        [['--json'], ['stats', '--json'], ['trace', 'r1', '--json'], ['redact']].map((args) =>
          lantern([...args, file]),
        ),
      );
      expect(json).to.eql({ code: 0, stdout: logOf(LINES), stderr: '' });
      expect(JSON.parse(stats.stdout).routes[0]).to.include({ count: 1, service: instance });
      expect(trace.stdout).to.equal(logOf([LINES[0], LINES[2]]));
      const masked = write(linesWith('[REDACTED]')).replace('\ufeff', '');
      expect(redact.stdout.trimEnd()).to.equal(masked.trimEnd());
    });
  }

  it('is scanned in each form, and is clean once it is redacted', async () => {
    const filesOf = (lines) => Object.values(SAVED).map(([write]) => save(write(lines)));
    const files = filesOf(LINES);
    const { stdout } = await lantern(['scan', ...files]);
    expect([...new Set(stdout.match(/^[^:\n]+/gm))]).to.eql(files);
    const clean = await lantern(['scan', ...filesOf(linesWith('[REDACTED]'))]);
    expect(clean).to.include({ code: 0, stdout: '' });
  });

  it("takes the wrapper's time if the line has none", async () => {
    const text = '{"level":30,"msg":"x"}';
    const inputs = [
      `\x1b[2m2026-03-14 10:30:00 +01:00: ${text}\x1b[0m`,
      JSON.stringify({ __REALTIME_TIMESTAMP: `${START}000`, MESSAGE: text }),
      JSON.stringify({ values: [[`${START}000000`, text]] }),
      `timestamp,message\n${START},"${text.replaceAll('"', '""')}"`,
    ];
    const { stdout } = await lantern([], logOf(inputs));
    expect(stdout).to.equal(`── 2026-03-14 UTC\n${'09:30:00.000 INFO  x\n'.repeat(4)}`);
    expect((await lantern([], `Mar  4 09:31:02 box node[1]: ${text}`)).stdout).to.match(
      /-03-04 UTC\n09:31:02\.000 INFO/,
    );
  });

  it('gets back what Cloud Logging and Datadog lifted out of a line', async () => {
    const timestamp = new Date(START).toISOString();
    const { stdout } = await jsonOf(
      logOf([
        { severity: 'ERROR', timestamp, jsonPayload: { message: 'x' } },
        { content: { status: 'error', timestamp, message: 'x', attributes: { pid: 1 } } },
      ]),
    );
    expect((await lantern([], stdout)).stdout).to.equal(
      `── 2026-03-14 UTC\n${'09:30:00.000 ERROR x\n'.repeat(2)}`,
    );
  });

  it("does not take an app's own line for a wrapper", async () => {
    const inner = note('r', 'quoted');
    const text = JSON.stringify(inner);
    const own = logOf([
      line(0, { msg: text }),
      line(0, { message: text, _source: inner, events: [inner] }),
      { severity: 'INFO', time: START, message: text },
      { level: 'info', message: 'forwarded', payload: inner },
      { event: 'saved', message: '{"a":1}', user: { level: 3 } },
    ]);
    expect(await jsonOf(own)).to.eql({ code: 0, stdout: own, stderr: '' });
  });

  it('counts wrapped banners and printed objects, and loses no line after a cut', async () => {
    const events = ['START', LINES[0]].map((message) => ({ timestamp: 1, message }));
    const broken = [
      'got {"a":1}',
      '{',
      '  name: 1',
      '}',
      '{"level":30,"list":[',
      LINES[1],
      LINES[2],
    ];
    const { stdout, stderr } = await jsonOf(logOf([{ MESSAGE: 'Started' }, { events }, ...broken]));
    expect(stdout).to.equal(logOf(LINES));
    expect(stderr).to.contain('Skipped 7 lines');
  });

  it('reads a cut list up to the cut', async () => {
    const { stdout, stderr } = await jsonOf(`[${LINES.join()}`.slice(0, -9));
    expect(stdout).to.equal(logOf(LINES.slice(0, 2)));
    expect(stderr).to.contain('Skipped 1 line');
  });

  for (const name of ['jq -s -c .', 'an Elasticsearch reply', 'CloudWatch events', 'Loki']) {
    it(`streams ${name} past the limit of a line`, async () => {
      const text = JSON.stringify(exchange('r', 'GET /', 200, { pad: 'é '.repeat(3000) }));
      const file = save(SAVED[name][0](Array(2000).fill(text)));
      const { stdout, stderr } = await lantern(['stats', '--json', file]);
      expect(stderr).to.equal('');
      expect(JSON.parse(stdout).total.count).to.equal(2000);
    });
  }

  it('skips an item past 8 MiB and goes on', async () => {
    const long = JSON.stringify(note('a', 'x'.repeat(9 << 20)));
    const { stdout, stderr } = await jsonOf(`[${[LINES[0], long, LINES[1]].join()}]`);
    expect(stdout).to.equal(logOf(LINES.slice(0, 2)));
    expect(stderr).to.contain('Skipped 1 line longer than 8 MiB');
  });

  const STORY = [
    line(1, { requestId: 'r1', msg: 'one' }),
    line(1, { requestId: 'r1', msg: 'two' }),
    timed(0, 5, 'GET /a', { requestId: 'r1' }),
  ].map((each) => JSON.stringify(each));

  for (const name of ['gcloud', 'Elasticsearch', 'Loki', 'CSV']) {
    it(`turns ${name} round if it is newest first`, async () => {
      expect((await jsonOf(SAVED[name][0](STORY.toReversed()))).stdout).to.equal(logOf(STORY));
    });
  }

  it('traces the entries of one line in their order', async () => {
    const rows = rowsOf(await lantern(['trace', 'r1'], `[${STORY.join()}]`));
    expect(rows).to.eql(['GET /a 200', '├ one', '└ two']);
  });
});
