import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { startNode } from '../../../test/support/process.js';
import { BIN, exchange, FOLDER, lantern, logOf, save, start } from './logs.js';

const LOG = logOf([exchange('r'.repeat(36), 'GET /orders/7', 200, { service: 'shop' })]);

/** Runs the command after a script that makes its pipes look like a terminal. */
async function onTerminal(script, args) {
  const preload = `data:text/javascript,${encodeURIComponent(script)}`;
  const started = startNode(['--import', preload, BIN, ...args], { cwd: FOLDER });
  await started.exited;
  return started;
}

describe('the lantern command', () => {
  it('has help for each command, and a version', async () => {
    for (const args of [['--help'], ['stats', '-h'], ['help', 'stats']]) {
      const { code, stdout } = await lantern(args);
      expect(code).to.equal(0);
      expect(stdout).to.match(args.length > 1 ? /^Usage: lantern stats/ : /^Usage: lantern \[/);
    }
    const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url)));
    expect((await lantern(['--version'])).stdout).to.equal(`${version}\n`);
  });

  const FAULTS = {
    'missing.log': 'Cannot read missing.log: no such file or directory.',
    '-f ./a=b': 'Cannot read ./a=b: no such file or directory.',
    '.': 'Cannot read .: it is a directory.',
    'stats --follow': 'There is no option --follow; see lantern stats --help.',
    '--status --json': '--status needs a value; see lantern --help.',
    '--json=1': '--json takes no value; see lantern --help.',
    '--level 30 --level 40': '--level can be given only once; see lantern --help.',
    '--status 5': '--status takes a code such as 404, a class such as 5xx, or aborted, not "5".',
    '--since 2026-02-30':
      '--since takes an age such as 15m, or a time such as 14:30 or 2026-03-14T14:30Z, not "2026-02-30".',
    '--since 1h --until 2h': '--since 1h is not before --until 2h.',
    '--since 1h stats': 'Put stats first, before its options and files.',
    '--where a': '--where takes FIELD=VALUE, not "a".',
  };
  for (const [args, sentence] of Object.entries(FAULTS)) {
    it(`answers ${args} with one sentence`, async () => {
      expect(await lantern(args.split(' '))).to.eql({
        code: 2,
        stdout: '',
        stderr: `lantern: ${sentence}\n`,
      });
    });
  }

  it('gives 2 for input that is no log, and 1 for a log without the id', async () => {
    for (const args of [[], ['stats'], ['trace', 'x'], ['curl', 'x']]) {
      const { code, stderr } = await lantern(args, 'plain text\n');
      expect(code).to.equal(2);
      expect(stderr).to.include('(at standard input:1)').and.include('has no log lines');
    }
    for (const name of ['trace', 'curl']) {
      expect((await lantern([name, 'absent'], `a banner\n${LOG}`)).code).to.equal(1);
    }
  });

  it('asks for the id when only a file is named', async () => {
    for (const name of ['trace', 'curl']) {
      const { stderr } = await onTerminal('process.stdin.isTTY = true', [name, save(LOG)]);
      expect(stderr).to.match(/^lantern: Give an id before the file: .*\.\n$/);
    }
  });

  it('colours on request or on a terminal, unless NO_COLOR is set', async () => {
    const isColored = ({ stdout }) => stdout.includes('\x1b[32m200');
    const terminal = 'process.stdout.isTTY = true;';
    expect(isColored(await lantern([], LOG))).to.equal(false);
    expect(isColored(await lantern(['--color'], LOG))).to.equal(true);
    expect(isColored(await onTerminal(terminal, [save(LOG)]))).to.equal(true);
    expect(isColored(await onTerminal(terminal, ['--no-color', save(LOG)]))).to.equal(false);
    expect(
      isColored(await onTerminal(`${terminal} process.env.NO_COLOR = 1`, [save(LOG)])),
    ).to.equal(false);
  });

  it('keeps the whole id on a narrow terminal', async () => {
    const { stdout } = await onTerminal('process.stdout.columns = 54', [save(LOG)]);
    expect(stdout).to.match(/GET \/orders\/7\n +│ r{36}\n$/);
  });

  it('escapes in JSON what a terminal would obey', async () => {
    const { stdout } = await onTerminal('process.stdout.isTTY = true', [
      '--json',
      save('{"a":"\x9b"}'),
    ]);
    expect(stdout).to.equal('{"a":"\\u009b"}\n');
  });

  it('shows the progress of a long read on a terminal, and clears it', async () => {
    const slowClock = 'let now = 0; performance.now = () => (now += 1000);';
    const args = ['stats', save(LOG.repeat(5000))];
    const { stderr } = await onTerminal(`${slowClock} process.stderr.isTTY = true`, args);
    expect(stderr).to.match(/^\rRead 512 KiB of .*, \d+%/);
    expect(stderr.endsWith('\r\x1b[K')).to.equal(true);
    expect((await onTerminal(slowClock, args)).stderr).to.equal('');
  });

  it('ends quietly when its output is closed', async () => {
    const view = start(['--follow', save(LOG.repeat(50_000))]);
    await once(view.child.stdout, 'data');
    view.child.stdout.destroy();
    expect(await view.exited).to.equal(0);
    expect(view.stderr).to.equal('');
  });
});
