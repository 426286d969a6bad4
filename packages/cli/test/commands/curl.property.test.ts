import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import fc from 'fast-check';
import { check } from '../../../../test/support/property.js';
import { lantern, save, timed } from '../logs.js';
import { startReceiver } from './replay.js';

const PIECES = [
  ...`a7"'\\$\`!#%&()*;<>?@[]{}|~-=:,.`,
  '$(>made)',
  '`>made`',
  '%s',
  '%2f',
  '\\c',
  '/../',
  '//',
];
const textOf = (...more) => fc.string({ unit: fc.constantFrom(...PIECES, ...more), maxLength: 8 });

const request = fc.record({
  method: fc.constantFrom('GET', 'HEAD', 'POST', 'PUT', 'DELETE', 'OPTIONS', 'M-SEARCH'),
  url: textOf().map((text) => `/${text}`),
  headers: fc.dictionary(
    fc.constantFrom(
      'accept',
      'user-agent',
      'content-type',
      'cookie',
      'host',
      'x-a',
      "x-'`$|",
      '-k',
    ),
    textOf(' ', '\t', 'é', '\x9b', '\xff').map((text) => text.replace(/^[ \t]+|[ \t]+$/g, '')),
    { maxKeys: 5 },
  ),
  body: fc.option(textOf(' ', '\r\n', '\n', '\0', '\x001', '\x1b', 'é', '日', '😀', '\u202e')),
  isChunked: fc.boolean(),
});

describe('lantern curl, for any request', () => {
  it('prints plain ASCII that sends the same bytes from sh and from bash', async function () {
    this.timeout(0);
    const { url: base, host, cwd, run } = await startReceiver();
    const property = fc.asyncProperty(
      request,
      async ({ method, url, body, isChunked, ...rest }) => {
        const bytes = Buffer.from(body ?? '');
        const framing = isChunked
          ? { 'transfer-encoding': 'chunked' }
          : { 'content-length': String(bytes.length) };
        const headers = { host, ...rest.headers, ...(body !== null && framing) };
        const req = { method, url, headers, ...(body && { body, bodySize: bytes.length }) };
        const log = save([timed(0, 1, 'GET /', { requestId: 'r', req })]);
        const { stdout } = await lantern(['curl', 'r', '--base-url', base, log]);
        expect(stdout).to.match(/^[ -~\n]+$/);
        for (const shell of ['sh', 'bash']) {
          expect(await run(shell, stdout)).to.eql({ method, url, headers, body: bytes });
        }
        expect(readdirSync(cwd)).to.eql([]);
      },
    );
    await check(property, 40);
  });
});
