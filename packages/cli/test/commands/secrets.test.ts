import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { BIN, execute, FOLDER, lantern, logOf, rowsOf, save, timed } from '../logs.js';

const M = '[REDACTED]';
const CARD = '4111111111111111';
const JWT = ['{"alg":"HS256"}', '{"sub":"hunter2"}', 'signed-by-no-one']
  .map((part) => Buffer.from(part).toString('base64url'))
  .join('.');
const docker = (log, more) => JSON.stringify({ log, stream: 'stdout', ...more });
const CRI = '2026-03-14T09:00:00Z stdout';
const run = (command, lines, ...flags) => lantern([command, ...flags], logOf(lines));

/** The field, and the line with `§` where the secret stands. */
const CASES = [
  ['req.headers.cookie', '{"req":{"headers":{"cookie":"§"}}}'],
  ['req.url', '{"req":{"url":"/cb?code=§&a=1"}}'],
  ['req.query.code', '{"req":{"query":{"code":"§"}},"code":"E1"}'],
  ['req.body', '{"req":{"headers":{"content-type":"text/csv"},"body":"user,password\\nada,§"}}'],
  ['req.body', '{"req":{"body":"{\\"pin\\":\\"§…[TRUNCATED]"}}'],
  ['a[0].value', '{"a":[{"value":"§","name":"password"}]}'],
  ['rawHeaders[3]', '{"rawHeaders":["Host","a","Cookie","§"]}'],
  ['token', '{ "n": 9007199254740993, "f": 1.50, "token": "§", "token": null }'],
  ['msg', '{"msg":"\\u003cb\\u003e caf\\u00e9 password=§ \\/ ok"}'],
  ['card', '{"card":"§"}', CARD],
  [`seen.${M}`, '{"seen":{"§":1}}', JWT],
  ['(text)', 'connecting to postgres://ada:§@db/shop'],
  ['(text)', '{"level":30,"password":"§'],
  ['pin', 'INFO got {"pin":"§"}'],
  ['pin', 'shop-1  | {"pin":"§"}'],
  ['pin', `${CRI} F {"pin":"§"}`],
  ['pin', docker('{"pin":"§"}\n')],
  ['env.pin', docker('hello\r\n', { env: { pin: '§' } })],
  ['(text)', '§ | ada | 12', CARD],
  ['attrs.DB_PASSWORD', docker('hello\n', { attrs: { DB_PASSWORD: '§' } })],
];
const DIRTY = CASES.map(([, text, secret = 'hunter2']) => text.replace('§', secret));

describe('lantern scan', () => {
  it('says where each secret is, never what, and exits with 1', async () => {
    const file = save(DIRTY);
    const { stdout, stderr, code } = await lantern(['scan', file]);
    expect(stdout).to.equal(logOf(CASES.map(([field], at) => `${file}:${at + 1}: ${field}`)));
    expect(stderr).to.equal('lantern: Checked 20 lines, and found secrets in 20 places.\n');
    expect(code).to.equal(1);
  });

  it('writes JSON on request, and keeps escapes in a key from the terminal', async () => {
    const lines = ['pin=1', { '\x1b[2J': { pin: 1 } }];
    expect((await run('scan', lines)).stdout).to.include(':2: \\u001b[2J.pin');
    expect((await run('scan', lines, '--json')).stdout).to.equal(
      logOf([
        { file: 'standard input', line: 1, field: null },
        { file: 'standard input', line: 2, field: '\x1b[2J.pin' },
      ]),
    );
  });

  it('flags no id, time, mask or empty value', async () => {
    const headers = { 'x-request-id': CARD, cookie: '[Redacted]', 'set-cookie': [M, '****abcd'] };
    const lines = [
      { time: Number(CARD), requestId: CARD, span_id: CARD, req: { id: CARD, headers } },
      { at: 1797746400000, id: '6f1c2a9e-4111-4111-8111-111111111111', token: null, hasPin: true },
      'password=[REDACTED:9f86d081884c7d65] pin=****1234 token=',
    ];
    expect(await run('scan', lines)).to.include({ code: 0, stdout: '' });
  });

  it('flags no mask that is coloured, or escaped several times over', async () => {
    const part = 'Content-Disposition: form-data; name="password"';
    const url = `GET /a?next=${encodeURIComponent(`--b1\r\n${part}\r\n\r\n§\r\n--b1--\r\n`)} failed`;
    const xml = String.raw`<a>{&quot;a&quot;:&quot;{\&quot;a\&quot;:\&quot;&lt;r a=\\\&quot;1\\\&quot; pin=${M}\\\&quot;/&gt;\&quot;}&quot;}</a>`;
    const faulty = String.raw`<a>{&quot;a&quot;:&quot;[\n[],\n{\n\&quot;cvv\&quot;: \\\\&quot;${M}\\\\&quot;&quot;,}</a>`;
    const unclosed = `GET /a?b=%3Ca%3E%7B%26quot%3Bpin%26quot%3B%3A%26quot%3B${M}%7D%0A%3C%2Fa%3E`;
    const lines = [url.replace('%C2%A7', M), xml, faulty, unclosed, `token=\x1b[32m${M}\x1b[0m`];
    expect(await run('scan', lines)).to.include({ code: 0, stdout: '' });
    const beside = lines.map((text) => `${text} pin=1`);
    expect((await run('scan', beside)).stderr).to.include('5 places');
  });

  it('is not put off by a mask beside a secret', async () => {
    const lines = [
      `token=${M} pin=1234`,
      { password: `${M}x` },
      { requestId: { pin: 1 } },
      `pin=${M}/>x`,
      `token=${M} pin="\\"'"`,
    ];
    expect((await run('scan', lines)).stderr).to.include('5 places');
  });

  it('does not call a log clean that it could not read to the end', async () => {
    const cut = gzipSync(logOf(['hello'])).subarray(0, -6);
    for (const input of [cut, `${'a'.repeat(9 * 1024 * 1024)}\n`]) {
      expect((await lantern(['scan'], input)).code).to.equal(2);
    }
  });

  it('exits with 1 when its output is closed early', async () => {
    const script = '"$0" "$1" scan "$2" | head -1; exit "${PIPESTATUS[0]}"';
    const file = save(Array(20_000).fill('pin=1'));
    expect((await execute('bash', ['-c', script, process.execPath, BIN, file])).code).to.equal(1);
  });

  it('refuses a bad flag in one sentence', async () => {
    for (const flag of ['--pattern=(', '--pattern=', '--key=*', '--allow=1', '--censor="a"']) {
      const { code, stderr } = await run('scan', [], flag);
      expect(code).to.equal(2);
      expect(stderr).to.match(/^lantern: .*--\w+ .*\.\n$/);
    }
  });
});

describe('lantern redact', () => {
  it('changes only the secrets, so that a scan is clean', async () => {
    const others = ['', '  a banner\t\x1b[1m', `{"a":"pin=****1234 b=${M}"}`];
    const { stdout, code } = await run('redact', [...DIRTY, ...others]);
    expect(stdout).to.equal(logOf([...CASES.map(([, text]) => text.replace('§', M)), ...others]));
    expect(code).to.equal(0);
    expect((await lantern(['scan'], stdout)).code).to.equal(0);
  });

  it('masks a secret that the container runtime split, in a line that trace still reads', async () => {
    const text = JSON.stringify(timed(0, 1, 'GET /?token=hunter2', { requestId: 'r' }));
    const [start, end] = text.split(/(?<=hun)/);
    for (const lines of [
      [`${CRI} P ${start}`, `${CRI} F ${end}`],
      [docker(start), docker(`${end}\n`)],
    ]) {
      const { stdout: input } = await run('redact', lines);
      expect(rowsOf(await lantern(['trace', 'r'], input))).to.eql([`GET /?token=${M} 200`]);
    }
  });

  it('masks a secret that colour codes hide', async () => {
    const { stdout } = await run('redact', [
      '\x1b[35mpassword\x1b[39m: "hunter2"',
      '\x1b[2mtoken\x1b[0m\x1b[2m=\x1b[0mhunter2',
      `paid with \x1b[33m${CARD}\x1b[0m`,
      { msg: '\x1b[35mpin\x1b[39m=1234' },
    ]);
    expect(stdout).to.equal(
      logOf([`password: "${M}"`, `token=${M}`, `paid with ${M}`, { msg: `pin=${M}` }]),
    );
  });

  it('keeps the end that each line has', async () => {
    const logs = [
      'pin=§\r\n\r\nunix\n\n{"a":1}\r\n',
      `${CRI} F pin=§\r\nweb-1  | ok\r\n`,
      `${docker('pin=§\r\n')}\n`,
      `${'a '.repeat(300_000)}\r\npin=§\r\n`,
    ];
    for (const log of logs) {
      const { stdout } = await lantern(['redact', save(log.replace('§', '1'))]);
      expect(stdout === log.replace('§', M), log.slice(-60)).to.equal(true);
    }
    const utf16 = Buffer.from('\ufeffa\r\ncut', 'utf16le');
    expect((await lantern(['redact'], utf16)).stdout).to.equal('a\r\ncut\r\n');
  });

  it('exits with 2, as scan does, if it could not read to the end', async () => {
    const cut = gzipSync(logOf(['hello'])).subarray(0, -6);
    expect(await lantern(['redact'], cut)).to.include({ code: 2, stdout: 'hello\n' });
  });

  it('masks a private key that is printed over several lines', async () => {
    const [begin, end] = ['BEGIN', 'END'].map((word) => `-----${word} PRIVATE KEY-----`);
    const { stdout } = await run('redact', [begin, 'aW52ZW50ZWQ'.repeat(6), 'a2V5==', end, 'done']);
    expect(stdout.split('\n').slice(1)).to.eql([M, M, end, 'done', '']);
    expect((await lantern(['scan'], stdout)).code).to.equal(0);
  });

  it('masks numbers, lists and objects whole, and stays JSON', async () => {
    const { stdout } = await run('redact', [`{"pin":1,"secret":{"a":[1]},"n":${CARD}}`]);
    expect(JSON.parse(stdout)).to.eql({ pin: M, secret: M, n: M });
  });

  it('takes the same keys, patterns, exceptions and mask as scan', async () => {
    const lines = [{ nationalId: 7, msg: 'ada@example.com has ABCDEFGH', pageToken: 'p' }];
    for (const [mask, ...more] of [[M], ['(gone)', '--censor', '(gone)']]) {
      const flags = [
        '--key=nationalId',
        '--pattern=email',
        '--pattern=[A-Z]{8}',
        '--allow=pageToken',
        ...more,
      ];
      expect((await run('scan', lines, ...flags)).stderr).to.include('2 places');
      const { stdout } = await run('redact', lines, ...flags);
      expect(JSON.parse(stdout)).to.eql({
        nationalId: mask,
        msg: `${mask} has ${mask}`,
        pageToken: 'p',
      });
      expect((await lantern(['scan', ...flags], stdout)).code).to.equal(0);
    }
  });

  it('masks JSON that is nested too deeply to walk', async () => {
    const deep = (secret) => `${'{"a":'.repeat(20_000)}{"pin":"${secret}"}${'}'.repeat(20_000)}`;
    expect((await run('redact', [deep('1')])).stdout === logOf([deep(M)])).to.equal(true);
  });

  it('never writes to its own input, by whatever name', async () => {
    const file = join(FOLDER, save(['pin=1']));
    symlinkSync(file, `${file}.link`);
    for (const rest of ['"$2" >> "$2"', '"$2.link" 1<> "$2"', '< "$2" >> "$2"']) {
      const args = ['-c', `"$0" "$1" redact ${rest}`, process.execPath, BIN, file];
      const { code, stderr } = await execute('sh', args);
      expect(code).to.equal(2);
      expect(stderr).to.include('The output is the same file as');
      expect(readFileSync(file, 'utf8')).to.equal('pin=1\n');
    }
  });
});
