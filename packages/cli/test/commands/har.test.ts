import { createRequire } from 'node:module';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { expect } from 'chai';
import { exchange, lantern, logOf, note, START, timed } from '../logs.js';
import { HOSTILE, post, realLog, UNSAFE } from './real-log.js';

const require = createRequire(import.meta.url);
// The schemas have keywords of their own, and a pattern that is not valid with the flag `u`.
const ajv = addFormats(new Ajv({ strict: false, unicodeRegExp: false }))
  .addMetaSchema(require('ajv/dist/refs/json-schema-draft-06.json'))
  .addSchema(Object.values(require('har-schema')));

async function entriesOf(args, lines = []) {
  const { stdout } = await lantern(['har', ...args], logOf(lines));
  expect(stdout).to.not.match(UNSAFE);
  const har = JSON.parse(stdout);
  expect(ajv.validate('har.json', har), ajv.errorsText()).to.equal(true);
  expect(har.log.version).to.equal('1.2');
  return har.log.entries;
}

describe('lantern har', () => {
  it('is checked by a schema that refuses an entry with no request', () => {
    const log = { version: '1.2', creator: { name: 'a', version: '1' }, entries: [{}] };
    expect(ajv.validate('har.json', { log })).to.equal(false);
  });

  it('writes what the real middlewares logged', async () => {
    const body = { quantity: 1, note: HOSTILE, password: 'quiet-otter-77' };
    const headers = { 'x-request-id': 'r', host: 'shop.example' };
    const log = await realLog([post('/orders?token=abc&q=a+b', body, headers), ['/orders/1']]);
    const [{ request, response }, ...rest] = await entriesOf(['r', log]);
    expect(rest).to.eql([]);
    expect(request.url).to.equal('http://shop.example/orders?token=%5BREDACTED%5D&q=a+b');
    expect(request.queryString[1]).to.eql({ name: 'q', value: 'a b' });
    expect(JSON.parse(request.postData.text)).to.eql({ ...body, password: '[REDACTED]' });
    expect(response).to.include({ status: 200, statusText: 'OK' });
    expect(response.content).to.include({ text: '{"id":7}', size: 8 });
  });

  it('puts a request before its calls, and takes the filters', async () => {
    const ids = { correlationId: 'story' };
    const lines = [
      timed(5, 10, 'GET https://stock/items', { requestId: 'a', ...ids }),
      timed(0, 20, 'GET /a', { requestId: 'a', ...ids }),
      timed(30, 40, 'GET /b', { requestId: 'b', ...ids }),
    ];
    const entries = await entriesOf(['story'], lines);
    expect(entries.map(({ time }) => time)).to.eql([20, 5, 10]);
    expect(entries[1].startedDateTime).to.equal(new Date(START + 5).toISOString());
    const selected = await entriesOf(['story', '--json', '--route', '/a'], lines);
    expect(selected.map(({ request }) => request.url)).to.eql([
      'http://unknown.invalid/a',
      'https://stock/items',
    ]);
  });

  it('stays valid for odd lines, and says what the log lacks', async () => {
    const req = {
      url: `/${HOSTILE}\ud800 %zz[1]#x`,
      headers: { host: HOSTILE, cookie: 'a=1; b=2', [HOSTILE]: 7 },
      body: '{"a…[TRUNCATED]',
      bodyTruncated: true,
    };
    const res = { headers: { 'set-cookie': ['c=3; Path=/', 'd=4'] }, bodyOmitted: 'encoding' };
    const [bare, { request, response }] = await entriesOf(
      ['r'],
      [
        { requestId: 'r', time: START - 100, req: {}, responseTime: 1.5, aborted: true },
        exchange('r', 'GET /', 200, { req, res }),
      ],
    );
    expect(bare).to.include({ _error: 'aborted' });
    expect(bare.response.status).to.equal(0);
    expect([...request.cookies, ...response.cookies].map(({ name }) => name).join('')).to.equal(
      'abcd',
    );
    expect(request.postData.comment).to.include('only the start');
    expect(response.content.comment).to.equal('The body was not logged (encoding).');
  });

  it('gives 1 if no request has the id, and 2 for no id', async () => {
    const log = logOf([note('r', 'hello')]);
    expect(await lantern(['har', 'r'], log)).to.include({ code: 1, stdout: '' });
    expect(await lantern(['har'], log)).to.include({ code: 2, stdout: '' });
  });
});
