import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig } from '@koa-lantern/preset';
import { expect } from 'chai';
import { exchange, lantern, logOf, newFolder } from '../logs.js';
import { HOSTILE, post, realLog, UNSAFE } from './real-log.js';

const TOKEN = 'q8Zr3KxW1mVb7TnY4pLd9GhS';
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const reportOf = async (lines, ...args) =>
  JSON.parse((await lantern(['fields', '--json', ...args], logOf(lines))).stdout);
const rowsOf = ({ routes }, only) =>
  routes
    .flatMap(({ fields }) => fields)
    .filter(({ place }) => only === undefined || place === only)
    .map(({ name, count, masked, flags }) => [name, `${masked}/${count}`, ...flags].join(' '));
const sent = (body, headers) => exchange('r', 'POST /a /a', 200, { req: { body, headers } });

describe('lantern fields', () => {
  const REQUESTS = [
    post(
      '/notes?to=ada%40example.com&call=%2B4915112345678&page=2',
      {
        buyer: { contact: 'ada@example.com', firstName: 'Augusta', mobile: '015112345678' },
        user: { name: 'Lovelace' },
        password: 'quiet-otter-77',
        partner: TOKEN,
        roles: { 'bob@example.com': 'admin' },
        items: [{ name: 'Lamp' }, { name: 'Desk' }],
        [HOSTILE]: HOSTILE,
      },
      { 'x-partner': `${TOKEN}x`, 'x-forwarded-for': '203.0.113.9', 'user-agent': 'test' },
    ),
    ['/users/ada@example.com'],
  ];

  it('flags what the real middlewares logged, and prints no value', async () => {
    const log = await realLog(REQUESTS);
    const report = await reportOf([], log);
    expect(rowsOf(report, 'query')).to.eql(['call 0/1 phone', 'page 0/1', 'to 0/1 email']);
    expect(rowsOf(report, 'req.body')).to.eql([
      '* 0/1',
      'buyer.contact 0/1 email',
      'buyer.firstName 0/1 personal',
      'buyer.mobile 0/1 phone',
      'items[].name 0/1',
      'partner 0/1 secret',
      'password 1/1',
      'roles.* 0/1 email',
      'user.name 0/1 personal',
    ]);
    expect(rowsOf(report, 'path')).to.eql(['(text) 0/1 email']);
    for (const args of [[], ['--json'], ['--config']]) {
      const { stdout, stderr } = await lantern(['fields', log, ...args]);
      expect(stdout + stderr).to.not.match(/example|Augusta|Lovelace|12345678|q8Zr|Lamp|203\.0/);
      expect(stdout).to.include('email').and.not.match(UNSAFE);
    }
  });

  it('prints a configuration that loads, and masks all that was flagged', async () => {
    const directory = newFolder();
    const { stdout } = await lantern(['fields', '--config', await realLog(REQUESTS)]);
    writeFileSync(join(directory, 'lantern.json'), stdout);
    const log = await realLog(REQUESTS, loadConfig({ directory, env: {} }));
    expect((await lantern(['fields', '--flagged', log])).stdout).to.equal('No field has a flag.\n');
    expect(rowsOf(await reportOf([], log))).to.include.members([
      'buyer.contact 1/1',
      'buyer.mobile 1/1',
      'x-partner 1/1',
      'to 1/1',
      'user.name 1/1',
      'page 0/1',
      'user-agent 0/1',
    ]);
  });

  it('prints a block for each route, of the requests that the filters select', async () => {
    const lines = [
      sent({ token: 'hunter2' }, { authorization: 'Basic YWRhOmh1bnRlcjI=' }),
      sent({ token: '[REDACTED]' }),
      exchange('x', 'GET /b?c=1', 404),
    ];
    expect((await lantern(['fields', '--status', '200'], logOf(lines))).stdout.split('\n')).to.eql([
      '  seen  masked  place        field          flags',
      '',
      'POST /a  2 requests',
      '     1       -  req.headers  authorization  secret',
      '     2       1  req.body     token          secret',
      '',
      '2 fields flagged. lantern fields --config prints the settings to mask them.',
      '',
    ]);
  });

  const MULTIPART = { 'content-type': 'multipart/form-data; boundary=b' };
  const BODIES = {
    'a cut text': [['{"a":[{"b":"ada@example.com and \\u00…[TRUNCATED]'], ['a[].b 0/1 email']],
    'a cut key': [['{"a":{"b":1},"ada@exa…[TRUNCATED]'], ['a.b 0/1']],
    'an outline': [['{"a":[{"n":0},"…[4 of 5 items left out]"]}'], ['a[].n 0/1']],
    'a form': [
      ['a%5B0%5D%5Bto%5D=ada%40example.com&pin=1234&hunter', FORM],
      ['* 0/1', 'a[].to 0/1 email', 'pin 0/1 secret'],
    ],
    'a multipart form': [
      ['--b\r\nContent-Disposition: form-data; name="dob"\r\n\r\n1815\r\n--b--', MULTIPART],
      ['dob 0/1 personal'],
    ],
    'a text labelled as a form': [['hunter', FORM], ['(text) 0/1']],
    'keys that are data': [
      [{ byId: { 17: { n: 1 }, 18: { n: 2 } }, s: { [TOKEN]: 1 }, credentials: { hunter: 'x' } }],
      ['byId.*.n 0/1', 'credentials 0/1 secret', 's.* 0/1'],
    ],
    'a revealed body': [[{ firstName: '[string 3]' }], ['firstName 1/1']],
    'deep nesting': [['['.repeat(50_000) + ']'.repeat(50_000)], [`${'[]'.repeat(12)} 0/1`]],
  };
  for (const [name, [request, rows]] of Object.entries(BODIES)) {
    it(`reads ${name}`, async () => {
      expect(rowsOf(await reportOf([sent(...request)]), 'req.body')).to.eql(rows);
    });
  }

  it('limits routes and fields, and keeps room for a field with a flag', async () => {
    const word = (n) => `k${String(n).replace(/\d/g, (digit) => 'ghijklmnop'[digit])}`;
    const words = Array.from({ length: 520 }, (_, n) => word(n));
    const body = { ...Object.fromEntries(words.map((key) => [key, 1])), to: 'ada@example.com' };
    const lines = [sent(body), ...words.map((each) => exchange('r', `GET /${each}`))];
    const { stdout, stderr } = await lantern(['fields', '--json'], logOf(lines));
    const report = JSON.parse(stdout);
    expect(report.routes.at(-1)).to.include({ route: '(other)', count: 20 });
    expect(rowsOf(report)).to.have.length(502).and.include.members(['(other) 0/1', 'to 0/1 email']);
    expect(stderr).to.include('limit of routes');
  });
});
