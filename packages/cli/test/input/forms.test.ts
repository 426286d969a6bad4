import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { exchange, lantern, logOf, note, save, START } from '../logs.js';

const LINES = [
  note('a', 'Zoë 日本 🏮 <b>'),
  exchange('a', 'GET /a'),
  note('b', 'é'.repeat(20_000)),
];
const CLEAN = logOf(LINES);
const STAMP = '2026-03-14T09:30:00.000000000Z';
const each = (change) => logOf(CLEAN.trimEnd().split('\n').flatMap(change));
const utf16 = (text) => Buffer.from(text, 'utf16le');
const docker = (log, stream = 'stdout') => ({ log, stream, time: STAMP });

function stampEach16KiB(line) {
  const bytes = Buffer.from(`${line}\n`);
  const starts = Array.from({ length: Math.ceil(bytes.length / 16384) }, (_, n) => n * 16384);
  return starts.flatMap((at) => [Buffer.from(`${STAMP} `), bytes.subarray(at, at + 16384)]);
}

describe('a log as people have it', () => {
  const FORMS = {
    gzip: gzipSync(CLEAN),
    'joined gzip files': Buffer.concat([gzipSync(CLEAN.slice(0, 30)), gzipSync(CLEAN.slice(30))]),
    'gzip with padding': Buffer.concat([gzipSync(CLEAN), Buffer.alloc(40_000)]),
    'gzip of UTF-16': gzipSync(utf16(`\ufeff${CLEAN}`)),
    'byte-order marks': each((line) => `\ufeff${line}`),
    "PowerShell's UTF-16": utf16(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`),
    'UTF-16 with no mark': utf16(CLEAN),
    'big-endian UTF-16': utf16(`\ufeff${CLEAN}`).swap16(),
    'big-endian UTF-16 with no mark': utf16(CLEAN).swap16(),
    'blank lines and no last line end': `\n \n${CLEAN.replaceAll('\n', '\r\n\r\n').trimEnd()}`,
    'the zeros that truncation leaves': Buffer.concat([Buffer.alloc(9 << 20), Buffer.from(CLEAN)]),
    'docker compose': each((line) => `web-1     | ${line}`),
    'docker compose in colour': each((line) => `\x1b[36mweb-1  | \x1b[0m${STAMP} ${line}`),
    'docker-compose 1 in colour': each((line) => `\x1b[33;1mweb_1  |\x1b[0m ${line}`),
    'json-file': each((line) => docker(`${line}\n`)),
    'json-file in pieces': each((line) => [
      docker(line.slice(0, 9)),
      docker('\n', 'stderr'),
      docker(`${line.slice(9)}\r\n`),
    ]),
    'docker logs --timestamps': Buffer.concat(CLEAN.trimEnd().split('\n').flatMap(stampEach16KiB)),
    CRI: each((line) => `${STAMP} stdout F ${line}`),
    'CRI in pieces': each((line) => [
      `${STAMP} stdout P ${line.slice(0, 9)}`,
      `${STAMP} stderr F`,
      `${STAMP} stdout F ${line.slice(9)}`,
    ]),
    'kubectl --prefix --timestamps': each((line) => `[pod/web-7d9/app] ${STAMP} ${line}`),
  };
  for (const [name, content] of Object.entries(FORMS)) {
    it(`reads ${name}, from a file and from standard input`, async () => {
      const { code, stdout, stderr } = await lantern(['--json', save(content), '-'], content);
      expect({ code, stderr }).to.eql({ code: 0, stderr: '' });
      expect(stdout).to.equal(CLEAN + CLEAN);
    });
  }

  it('reads each spelling of time and level', async () => {
    const times = [
      START,
      START / 1000,
      START * 1e3,
      START * 1e6,
      `${START}`,
      '2026-03-14T10:30:00+01:00',
    ];
    const lines = times.map((time, n) => ({
      level: [40, 'warn', 'WARNING'][n % 3],
      time,
      msg: 'x',
    }));
    const { stdout } = await lantern([], logOf([...lines, `${STAMP} {"level":"40","msg":"x"}`]));
    expect(stdout).to.equal(`── 2026-03-14 UTC\n${'09:30:00.000 WARN  x\n'.repeat(7)}`);
  });

  it('counts banners and a cut last line', async () => {
    const file = save(`> shop@1.0.0 start\n\n[1]\n${CLEAN}{"level":30,"ti`);
    expect(await lantern(['--json', file])).to.eql({
      code: 0,
      stdout: CLEAN,
      stderr: `lantern: Skipped 3 lines with no JSON object (the first at ${file}:1).\n`,
    });
  });

  it('skips a line past 8 MiB and goes on', async () => {
    const { stdout, stderr } = await lantern(
      ['--json'],
      logOf([note('a', 'x'.repeat(8 << 20))]) + CLEAN,
    );
    expect(stdout).to.equal(CLEAN);
    expect(stderr).to.equal('lantern: Skipped 1 line longer than 8 MiB (at standard input:1).\n');
  });

  it('warns of bytes that are not UTF-8, but not of a logged replacement character', async () => {
    const input = Buffer.concat([
      Buffer.from('{"a":"\ufffd"}\n'),
      Buffer.from('{"a":"ë"}', 'latin1'),
    ]);
    const { stdout, stderr } = await lantern(['--json'], input);
    expect(stdout).to.equal('{"a":"\ufffd"}\n'.repeat(2));
    expect(stderr).to.match(/not UTF-8 .* 1 line \(at standard input:2\)/);
  });

  it('reads a cut gzip file up to the cut', async () => {
    const { code, stdout, stderr } = await lantern(['--json'], gzipSync(CLEAN).subarray(0, -20));
    expect({ code, stdout }).to.eql({ code: 0, stdout: logOf(LINES.slice(0, 2)) });
    expect(stderr).to.contain('The gzip data of standard input ends early');
  });

  const UNREADABLE = {
    'is a damaged gzip file': Buffer.concat([gzipSync('').subarray(0, 10), Buffer.alloc(50, 255)]),
    'is a zip archive': 'PK\x03\x04\x14\x00',
    'is in UTF-32': Buffer.from('fffe00007b000000', 'hex'),
    'has no log lines': 'GET / 200\n',
  };
  for (const [fault, content] of Object.entries(UNREADABLE)) {
    it(`says that the input ${fault}`, async () => {
      const { code, stderr } = await lantern([], content);
      expect(code).to.equal(2);
      expect(stderr).to.contain(fault);
    });
  }
});
