import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { until } from '../../../../test/support/http.js';
import { readEntries } from '../../src/input/read.js';
import { exchange, FOLDER, lantern, line, logOf, note, save } from '../logs.js';
import { SAVED } from './saved.js';

const at = (time, more = {}) => JSON.stringify(line(time, { msg: `m${time}`, ...more }));
const rowsOf = ({ stdout }) =>
  stdout
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((row) => row.slice(19));

describe('several files', () => {
  it('are merged by time, over many chunks', async () => {
    const all = Array.from({ length: 9000 }, (_, n) => at(n));
    const [a, b, c] = [0, 1, 2].map((rest) => logOf(all.filter((_, n) => n % 3 === rest)));
    const { stdout } = await lantern(['--json', save(a), save(''), save(gzipSync(b)), '-'], c);
    expect(stdout === logOf(all)).to.equal(true);
  });

  it('keep a line with no time behind the one before it', async () => {
    const files = [save([at(1), { msg: 'bare' }, at(3)]), save([at(0), at(2)])];
    const { stdout } = await lantern(['--json', ...files]);
    expect(stdout).to.equal(logOf([at(0), at(1), { msg: 'bare' }, at(2), at(3)]));
  });

  it('name the instance on each row', async () => {
    const files = [save([at(2, { hostname: 'box' })]), save([at(1), `web-1 | ${at(3)}`])];
    expect(rowsOf(await lantern(files))).to.eql([
      `m1  ${files[1]}`,
      `m2  box/${files[0]}`,
      'm3  web-1',
    ]);
  });

  it('name a host in one file once there is a second', async () => {
    const lines = ['a', 'b', 'a'].map((hostname, n) => at(n, { hostname }));
    expect(rowsOf(await lantern([], logOf(lines)))).to.eql(['m0', 'm1  b', 'm2  a']);
  });
});

describe('a result of no requests', () => {
  const [inbound, outbound] = [{}, { direction: 'outbound' }].map((more) =>
    exchange('a', 'GET /', 200, more),
  );
  const CASES = [
    ['', [], 'nothing to show: the input is empty'],
    ['', [{ events: [] }], 'standard input:1 has events'],
    ['--status 500', [inbound], 'the filters select none of the 1 line read'],
    ['stats --json', [note('a', 'x')], 'no line has responseTime with req or res'],
    ['stats --status 500', [inbound], 'the filters select none of the 1 request read'],
    ['stats', [outbound], 'only 1 outbound call; see --outbound'],
    ['stats --outbound', [inbound], 'only 1 inbound request'],
  ];
  for (const [args, lines, reason] of CASES) {
    it(`says "${reason}"`, async () => {
      const { code, stderr } = await lantern(args.split(' ').filter(Boolean), logOf(lines));
      expect(code).to.equal(0);
      expect(stderr).to.contain(reason);
    });
  }
});

describe('a reading that follows', () => {
  const pathOf = (content) => join(FOLDER, save(content));

  it('merges what is there, says that it has caught up, and goes on', async () => {
    const contents = [
      `${at(0)}\n${at(5)}`,
      gzipSync(logOf([at(1)])),
      SAVED['jq -s .'][0]([at(6), at(2)]).trimEnd(),
      SAVED.CSV[0]([at(3)]).trimEnd(),
      `[${at(4)}]`,
      '',
    ];
    const files = contents.map(pathOf);
    const size = contents.reduce((sum, each) => sum + each.length, 0);
    const stop = new AbortController();
    const seen = [];
    let progress;
    const options = {
      follow: true,
      signal: stop.signal,
      onProgress: (...bytes) => (progress = bytes),
      onCaughtUp: () => seen.push(progress),
    };
    const reading = readEntries(files, options, ({ message, lineNumber }) =>
      seen.push(message === 'm7' ? lineNumber : message),
    );
    try {
      await until(() => seen.length === 8);
      appendFileSync(files[0], `\n${at(7)}\n`);
      await until(() => seen.length === 9);
    } finally {
      stop.abort();
      await reading;
    }
    expect(seen).to.eql(['m0', 'm1', 'm2', 'm3', 'm4', 'm5', 'm6', [size, size], 3]);
  });

  it('fails if what is there has no log line', async () => {
    const seen = [];
    const options = { follow: true, quiet: true, onCaughtUp: () => seen.push('caught up') };
    const error = await readEntries([pathOf('text\n')], options, () => {}).catch((each) => each);
    expect(error.message).to.contain('has no log lines');
    expect(seen).to.eql([]);
  });
});
