import { PassThrough, Readable } from 'node:stream';
import { gunzipSync } from 'node:zlib';
import { expect } from 'chai';
import compress from 'koa-compress';
import { send } from '../../../../test/support/http.js';
import { itSends } from '../../../../test/support/koa.js';
import { guarded } from './support.js';

const replying = (make) => (ctx) => void (ctx.body = make());

describe('idempotency and the body of a reply', () => {
  for (const [kind, make] of Object.entries({
    text: () => 'é\nb',
    bytes: () => Buffer.from([0, 10, 255]),
    null: () => null,
    date: () => new Date(0),
    stream: () => Readable.from(['a', 'b']),
    'web stream': () => new Blob(['ab']).stream(),
    blob: () => new Blob(['ab'], { type: 'text/csv' }),
    response: () => new Response('ab', { status: 202 }),
  })) {
    itSends(kind)(`replays ${kind} as it would be sent without a key`, async () => {
      const app = await guarded(replying(make));
      const seen = ({ status, bytes, headers }) => [status, bytes, headers['content-type']];
      const plain = seen(await send(app.url, { method: 'POST' }));
      expect([seen(await app.post()), seen(await app.post())]).to.deep.equal([plain, plain]);
      expect(app.runs).to.equal(2);
    });
  }

  for (const [kind, handle] of Object.entries({
    'large text': replying(() => 'abcdef'),
    'a large stream': replying(() => Readable.from(['ab', 'cd', 'ef'])),
    'a reply written by hand': (ctx) => (
      (ctx.respond = false),
      ctx.res.writeHead(200).end('abcdef')
    ),
  })) {
    it(`sends ${kind} whole, and does not run its retry`, async () => {
      const app = await guarded(handle, { maxReplyBytes: 3 });
      expect((await app.post()).text).to.equal('abcdef');
      const { status, body } = await app.post();
      expect([status, body.code, app.runs]).to.deep.equal([409, 'ERR-IDM-003', 1]);
    });
  }

  for (const type of ['text/event-stream', 'text/plain']) {
    it(`lets an endless stream of ${type} through`, async () => {
      const stream = new PassThrough();
      stream.write('one');
      const { url } = await guarded((ctx) => void Object.assign(ctx, { type, body: stream }));
      const reply = await fetch(url, { method: 'POST', headers: { 'idempotency-key': 'k1' } });
      stream.end('two');
      expect(await reply.text()).to.equal('onetwo');
    });
  }

  it('frees the key if the stream breaks', async () => {
    const broken = () => new Readable({ read: () => stream.destroy(new Error('x')) });
    let stream;
    const app = await guarded(replying(() => (stream = broken())));
    expect([(await app.post()).status, (await app.post()).status, app.runs]).to.eql([500, 500, 2]);
  });

  for (const side of ['above', 'below']) {
    it(`suits the retry's encodings, with a compressor ${side}`, async () => {
      const options = { [side]: [compress({ threshold: 0 })] };
      const app = await guarded((ctx, run) => (ctx.body = { run }), options);
      for (const encoding of ['gzip', 'gzip', 'identity']) {
        const headers = { 'idempotency-key': 'k1', 'accept-encoding': encoding };
        const { bytes } = await send(app.url, { method: 'POST', headers });
        expect(String(encoding === 'gzip' ? gunzipSync(bytes) : bytes)).to.equal('{"run":1}');
      }
    });
  }
});
