import { randomBytes } from 'node:crypto';
import { PassThrough, Readable } from 'node:stream';
import { gunzipSync } from 'node:zlib';
import { requestContext } from '@koa-lantern/context';
import { expect } from 'chai';
import compress from 'koa-compress';
import { connect, send, sleep, until } from '../../../test/support/http.js';
import { itSends } from '../../../test/support/koa.js';
import { currentId, get, serve, withId } from './support.js';

// Too large for the buffers on the way, so that later reads are set off by `drain`.
const CHUNK = Buffer.from(randomBytes(50_000).toString('hex'));

/** Bodies of `count` chunks. They call `note` when they produce one and when they are cut short. */
const BODIES = {
  'a Node stream': (count, note) =>
    new Readable({
      read() {
        note('read');
        this.push(count-- > 0 ? CHUNK : null);
      },
      destroy(error, done) {
        note('end');
        done(error);
      },
    }),
  'a generator': (count, note) =>
    Readable.from(
      (async function* () {
        try {
          for (note('read'); count-- > 0; note('read')) yield await sleep(0, CHUNK);
        } finally {
          note('end');
        }
      })(),
    ),
  'a web stream': (count, note) =>
    new ReadableStream({
      pull(controller) {
        note('read');
        if (count-- > 0) controller.enqueue(CHUNK);
        else controller.close();
      },
      cancel: () => note('end'),
    }),
  'a Response': (count, note) => new Response(BODIES['a web stream'](count, note)),
  'a web stream made into a Node stream': (count, note) =>
    Readable.fromWeb(BODIES['a web stream'](count, note)),
};

const STACKS = {
  alone: () => [requestContext()],
  'with koa-compress above': () => [compress(), requestContext()],
  'with koa-compress below': () => [requestContext(), compress()],
};

describe('the context in streamed bodies', () => {
  for (const [kind, makeBody] of Object.entries(BODIES)) {
    for (const [place, stack] of Object.entries(STACKS)) {
      // koa-compress takes these two for JSON, so they pass it only when the client refuses gzip.
      const zipped = place !== 'alone' && !['a web stream', 'a Response'].includes(kind);
      const encoding = zipped ? 'gzip' : 'identity';

      async function start(count) {
        const notes = new Set();
        const server = await serve(...stack(), (ctx) => {
          ctx.body = makeBody(count, (event) => void notes.add(`${event} ${currentId()}`));
          ctx.type = 'text';
        });
        return { notes, ...server };
      }

      itSends(kind)(`holds in ${kind}, ${place}`, async () => {
        const { url, notes } = await start(30);
        const { bytes } = await send(url, withId('r', { 'accept-encoding': encoding }));
        expect((zipped ? gunzipSync(bytes) : bytes).length).to.equal(30 * CHUNK.length);
        expect([...notes].filter((note) => note !== 'end r')).to.eql(['read r']);
      });

      itSends(kind)(
        `holds in the clean-up of ${kind} when the client leaves, ${place}`,
        async () => {
          const { port, notes } = await start(2000);
          const client = await connect(port, get('/', 'r', `Accept-Encoding: ${encoding}\r\n`));
          await until(() => client.received.length > 200_000);
          client.socket.destroy();
          await until(() => [...notes].some((note) => note.startsWith('end')));
          expect([...notes]).to.eql(['read r', 'end r']);
        },
      );
    }
  }

  it('leaves ctx.body the same object, and its length as set', async () => {
    const body = Readable.from(['abc']);
    let seen;
    const { url } = await serve(
      (ctx, next) => next().then(() => (seen = ctx.body)),
      requestContext(),
      (ctx) => Object.assign(ctx, { body, length: 3 }),
    );
    expect((await send(url)).headers['content-length']).to.equal('3');
    expect(seen).to.equal(body);
  });

  it('gives a stream that several responses share to none of them', async () => {
    const reads = [];
    const shared = new Readable({ read: () => reads.push(currentId()) });
    let joined = 0;
    const { url } = await serve(requestContext(), (ctx) => {
      ctx.status = 200;
      ctx.respond = false;
      shared.pipe(ctx.res);
      joined++;
    });
    const replies = Promise.all([send(url, withId('a')), send(url, withId('b'))]);
    await until(() => joined === 2);
    reads.length = 0;
    shared.push('news');
    await until(() => reads.length > 0);
    shared.push(null);
    expect((await replies).map((reply) => reply.text)).to.eql(['news', 'news']);
    expect([...new Set(reads)]).to.eql([undefined]);
  });

  it('passes on the first event of a stream at once', async () => {
    const events = new PassThrough();
    const { port } = await serve(requestContext(), (ctx) => (ctx.body = events));
    const client = await connect(port, get('/', 'r'));
    events.write('data: 1\n\n');
    await until(() => client.received.includes('data: 1'));
    expect(events.writableEnded).to.equal(false);
  });
});
