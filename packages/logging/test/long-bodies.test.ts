import { bodyParser } from '@koa/bodyparser';
import { expect } from 'chai';
import fc from 'fast-check';
import compress from 'koa-compress';
import { send } from '../../../test/support/http.js';
import { check } from '../../../test/support/property.js';
import { BODIES, JSON_HEADERS, LOGGER, reply, SECRET, serve } from './support.js';

const ON = { ...BODIES, longBodies: 'outline' };
const ORDER = {
  photo: 'a cat '.repeat(20_000),
  items: Array.from({ length: 5000 }, (_, n) => ({ n })),
  password: SECRET,
  total: 7,
};

async function outlined(body, options, ...above) {
  const app = await serve({ ...ON, ...options }, ...above, reply(body));
  const { bytes } = await send(app.url, { headers: { 'accept-encoding': 'gzip' } });
  return { bytes, ...(await app.log.exchange()).res };
}

describe("longBodies: 'outline'", () => {
  for (const [order, middlewares] of Object.entries({
    below: [bodyParser()],
    above: [bodyParser(), LOGGER],
  })) {
    it(`keeps the fields after a long text and a long list, with the parser ${order}`, async () => {
      const app = await serve(
        ON,
        ...middlewares,
        reply((ctx) => ctx.request.body),
      );
      const sent = JSON.stringify(ORDER);
      expect((await send(app.url, { body: sent, headers: JSON_HEADERS })).text).to.equal(sent);
      const { req, res } = await app.log.exchange();
      for (const side of [req, res]) {
        expect(side)
          .to.include({ bodyOutlined: true, bodySize: sent.length })
          .and.not.have.property('bodyTruncated');
        const { photo, items, ...rest } = JSON.parse(side.body);
        expect(rest).to.eql({ password: '[REDACTED]', total: 7 });
        expect(photo).to.match(/^a cat .*…\[120000 characters\]$/);
        expect([items[0], items[6], items.at(-1)]).to.eql([
          { n: 0 },
          '…[4988 of 5000 items left out]',
          { n: 4999 },
        ]);
      }
    });
  }

  it('sees the object behind a compressor, on either side of it', async () => {
    for (const above of [[compress()], [compress(), LOGGER]]) {
      const { body, headers } = await outlined(ORDER, { bodyFormat: 'object' }, ...above);
      expect([headers['content-encoding'], body.total]).to.eql(['gzip', 7]);
    }
  });

  it('leaves a short body as it is, and cuts one that is no object', async () => {
    expect(await outlined({ a: [1, 2] }))
      .to.include({ body: '{"a":[1,2]}' })
      .and.not.have.property('bodyOutlined');
    expect(await outlined(JSON.stringify(ORDER))).to.include({ bodyTruncated: true });
  });

  it('shows only what toJSON gives, and no start of a secret', async () => {
    const user = { hidden: 'never sent', toJSON: () => ({ name: 'Ada' }) };
    const notes = Object.fromEntries(
      Array.from({ length: 8 }, (_, n) => [
        `n${n}`,
        `${'x'.repeat(1016 + n)} ${SECRET} ${'y '.repeat(2000)}`,
      ]),
    );
    const { body } = await outlined({ ...notes, user, password: SECRET });
    expect(JSON.parse(body).user).to.eql({ name: 'Ada' });
    expect(body).not.to.include('never sent').and.not.include(SECRET.slice(0, 4));
  });

  it('shows nothing that a middleware has left out, and no value without its flag', async () => {
    const pad = 'p '.repeat(10_000);
    const filter = (ctx, next) => next().then(() => (ctx.body = JSON.stringify(ctx.body, ['pad'])));
    expect((await outlined({ internal: SECRET, pad }, {}, compress(), filter)).body).not.to.include(
      SECRET,
    );
    const args = [...Array(21).fill('x'), '--password', SECRET, ...'abcde'];
    const byKey = { toJSON: (key) => (key === 'byKey' ? 'hidden' : SECRET) };
    expect((await outlined({ pad, args, byKey })).body)
      .to.include('"hidden"')
      .and.not.include(SECRET);
  });

  it('reads only the ends of a list', async () => {
    let reads = 0;
    const item = {
      get n() {
        return ++reads;
      },
    };
    await outlined({ items: Array(50_000).fill(item) });
    // Koa writes it once, and may measure it once.
    expect(reads % 50_000).to.be.within(1, 100);
  });

  it('gives valid JSON within the limit, with every top-level field, for any object', async () => {
    let body;
    const app = await serve(
      { ...ON, maxBodyBytes: 2000 },
      reply(() => body),
    );
    const long = fc.oneof(
      fc.jsonValue(),
      fc
        .tuple(fc.string({ unit: 'binary', minLength: 1 }), fc.nat(500))
        .map(([text, count]) => text.repeat(count)),
      fc
        .tuple(fc.jsonValue({ maxDepth: 3 }), fc.nat(300))
        .map(([value, count]) => Array(count).fill(value)),
    );
    const key = fc.oneof(
      fc.stringMatching(/^[a-z]{1,12}$/),
      fc.constantFrom('password', 'token', 'url'),
    );
    let index = 0;
    await check(
      fc.asyncProperty(fc.dictionary(key, long, { maxKeys: 8 }), async (given) => {
        body = { ...given, pad: 'p '.repeat(1001) };
        await send(app.url);
        const { res } = await app.log.exchange(index++);
        expect(Buffer.byteLength(res.body)).to.be.at.most(2000);
        expect(Object.keys(JSON.parse(res.body))).to.eql(Object.keys(body));
      }),
      150,
    );
  });

  it('counts the top-level fields that cannot fit', async () => {
    const { body } = await outlined(
      Object.fromEntries(Array.from({ length: 5000 }, (_, n) => [`field${n}`, n])),
    );
    expect(JSON.parse(body)['…']).to.match(/^\[\d+ of 5000 fields left out\]$/);
  });
});
