import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { createLogger, httpLogger } from '@koa-lantern/logging';
import { expect } from 'chai';
import { send, serve, until } from '../../../../test/support/http.js';
import { lantern, save, timed } from '../logs.js';
import { startReceiver } from './replay.js';

const JSON_TYPE = { 'content-type': 'application/json' };
const FORM = 'application/x-www-form-urlencoded';
const savedPost = (req) => save([timed(0, 1, 'POST /', { requestId: 'r', req })]);

/** The log of a request that was really sent. */
async function reallyLogged(path, { headers, ...request }, options) {
  const lines = [];
  const logger = createLogger({}, { write: (text) => lines.push(text.trim()) });
  const logging = httpLogger({ logger, requestBody: true, ...options });
  const { url } = await serve(logging, async (ctx) => {
    await ctx.req.toArray();
    ctx.status = 204;
  });
  await send(url + path, { ...request, headers: { 'x-request-id': 'r', ...headers } });
  await until(() => lines.length);
  return save(lines);
}

describe('lantern curl', () => {
  let receiver;
  beforeEach(async () => (receiver = await startReceiver()));

  async function replay(log, base = receiver.url) {
    const { stdout, stderr } = await lantern(['curl', 'r', '--base-url', base, log]);
    expect(receiver.received).to.eql([]);
    const sent = await receiver.run('sh', stdout);
    return { ...sent, text: sent.body.toString(), stderr };
  }

  for (const body of ['@file', '@-', '-n', 'a\r\nb\n\n', 'a\0b', 'é'.repeat(600_000)]) {
    it(`sends the body ${JSON.stringify(body.slice(0, 6))} and adds no header`, async () => {
      const headers = { host: receiver.host, 'content-length': `${Buffer.byteLength(body)}` };
      const sent = await replay(savedPost({ headers, body }));
      expect(sent.text === body).to.equal(true);
      expect(sent).to.deep.include({ headers, stderr: '' });
    });
  }

  for (const url of [
    '*',
    '/a/../b/./',
    '/[1-3]{a,b}',
    '/a?',
    '/a#b',
    '//a',
    'http://shop.invalid/a',
  ]) {
    it(`sends the target ${url} as it came`, async () => {
      expect((await replay(savedPost({ method: 'OPTIONS', url }))).url).to.equal(url);
    });
  }

  it('puts the path of --base-url first, and passes over .curlrc', async () => {
    writeFileSync(join(receiver.cwd, '.curlrc'), 'header = "x-added: 1"\n');
    const sent = await replay(savedPost({ url: '/a' }), `${receiver.url}/v2/`);
    expect(sent).to.deep.include({ url: '/v2/a', headers: { host: receiver.host } });
  });

  it('names what was masked, and corrects the length', async () => {
    const headers = { ...JSON_TYPE, cookie: 'a=b' };
    const sent = await replay(await reallyLogged('/?token=x', { headers, body: '{"pin":"1"}' }));
    expect(sent.text).to.equal('{"pin":"[REDACTED]"}');
    expect(sent.stderr).to.include('Masked: the URL, the header cookie, the body.');
  });

  const part = 'Content-Disposition: form-data; name="f"; filename="a"\r\n\r\n';
  const CHANGES = [
    ['Cut: ', JSON_TYPE, '["aaaaaaaaaaaa"]', '["aaaaaa', { maxBodyBytes: 8 }],
    ['Inflated: ', { ...JSON_TYPE, 'content-encoding': 'gzip' }, gzipSync('[1]'), '[1]'],
    ['Re-encoded: ', { 'content-type': 'text/plain; charset=latin1' }, Buffer.of(0xe9), 'é'],
    ['Re-encoded or masked: ', JSON_TYPE, '\ufeff[1]', '[1]'],
    ['Rebuilt: ', { 'content-type': FORM }, 'a=%31&a=2', 'a=1&a=2', { bodyFormat: 'object' }],
    ['Left out: the body of 3 bytes', { 'content-type': 'image/png' }, 'png', ''],
    ['Left out: the body of 2 bytes', JSON_TYPE, '{}', '', { requestBody: false }],
    [
      'Left out: the files',
      { 'content-type': 'multipart/form-data; boundary=b' },
      `--b\r\n${part}abc\r\n--b--\r\n`,
      `--b\r\n${part}[FILE 3 bytes]\r\n--b--\r\n`,
    ],
  ];
  for (const [note, headers, body, text, options] of CHANGES) {
    it(`says "${note}…", and sends headers that fit the body`, async () => {
      const sent = await replay(await reallyLogged('/', { headers, body }, options));
      expect(sent.stderr).to.include(`lantern: ${note}`);
      expect(sent.text).to.equal(text);
      expect(sent.headers).not.to.have.property('content-encoding');
      expect(sent.headers['content-type']).to.equal(
        headers['content-type'].replace('latin1', 'utf-8'),
      );
    });
  }

  it('labels a form that was rebuilt as JSON for what it now is', async () => {
    const req = { headers: { 'content-type': FORM }, body: '{"a":"1"}', bodyRebuilt: true };
    const sent = await replay(savedPost(req));
    expect(sent.headers).to.include(JSON_TYPE);
    expect(sent.stderr).to.include('Rebuilt: ');
  });

  it('leaves out what would be a file name or a second header to curl', async () => {
    const headers = { '@file': 'a', 'x-a': 'a\r\nx-b: b' };
    const sent = await replay(savedPost({ url: '/a b\r\n', headers }));
    expect(sent).to.deep.include({ url: '/a%20b%0D%0A', headers: { host: receiver.host } });
    expect(sent.stderr).to.include('the header @file').and.include('the header x-a');
  });

  it('says that the destination is the client’s choice, unless --base-url gives it', async () => {
    const log = savedPost({ headers: { host: 'forged.invalid' } });
    const { stdout, stderr } = await lantern(['curl', 'r', log]);
    expect(stdout.split('\n')[0]).to.include(' http://forged.invalid/');
    expect(stderr).to.include('It goes to http://forged.invalid, from the Host header');
    expect((await replay(log)).stderr).to.include('with the logged Host header: forged.invalid');
  });

  it('prints nothing for a Host that is no host, a bad method or a bad --base-url', async () => {
    const hosts = ['shop.invalid@forged.invalid', 'a.invalid/#', '{a,b}.invalid', undefined];
    const runs = [
      ...hosts.map((host) => [savedPost({ headers: { host } })]),
      [savedPost({ method: 'GET /' }), '--base-url', receiver.url],
      ...['localhost:3000', 'file:///a', 'http://a.invalid/?b'].map((url) => [
        savedPost(),
        '--base-url',
        url,
      ]),
    ];
    for (const args of runs) {
      const { stderr, ...rest } = await lantern(['curl', 'r', ...args]);
      expect(rest).to.eql({ code: 2, stdout: '' });
      expect(stderr).to.match(/^lantern: .*\.\n$/);
    }
  });

  it('takes the request that began first, and never an outbound call', async () => {
    const ids = { requestId: 'r' };
    const sent = await replay(
      save([
        timed(4, 6, 'GET /inner', ids),
        timed(0, 8, 'GET http://stock.invalid/inner', ids),
        timed(0, 9, 'GET /outer', ids),
        timed(50, 90, 'GET /again', ids),
      ]),
    );
    expect(sent.url).to.equal('/outer');
    expect(sent.stderr).to.include('3 requests have this id');
  });

  it('exits with 1 for an id that is no request’s', async () => {
    const log = save([timed(0, 1, 'GET /', { requestId: 'r', correlationId: 'c' })]);
    const { code, stderr } = await lantern(['curl', 'c', log]);
    expect(code).to.equal(1);
    expect(stderr).to.include('No logged request has the request id c; lantern trace');
  });
});
