import { validate } from '@koa-lantern/validate';
import { type } from 'arktype';
import { expect } from 'chai';
import * as v from 'valibot';
import { z } from 'zod';
import { messagesOf, object, serve } from './support.js';

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

describe('a Standard Schema of a less usual shape', () => {
  const QUERIES = {
    "Zod's lazy": z.lazy(() => z.object({ n: z.number() })),
    "Valibot's lazy": v.object({ n: v.lazy(() => v.number()) }),
    'a union of a UUID and a number in Zod': z.object({ n: z.union([z.uuid(), z.int()]) }),
    'the same in Valibot': v.object({ n: v.union([v.pipe(v.string(), v.uuid()), v.number()]) }),
  };
  for (const [name, query] of Object.entries(QUERIES)) {
    it(`gets a number for ${name}`, async () => {
      expect((await (await serve(validate({ query }))).get('/?n=5')).json().query).to.eql({ n: 5 });
    });
  }

  it('may make new schemas for ever', async () => {
    const chain = () => z.lazy(() => z.object({ next: chain().optional() }));
    const app = await serve(
      validate({ body: v.object({ a: v.lazy(() => v.any()) }), query: chain() }),
    );
    expect((await app.post({ a: 1 })).status).to.equal(200);
  });

  it('gets the whole of a long list in a form, as JSON Schema does', async () => {
    const list = Array.from({ length: 30 }, (_, n) => n);
    for (const body of [
      z.object({ l: z.array(z.int()) }),
      object({ l: { type: 'array', items: { type: 'integer' } } }),
    ]) {
      const reply = await (
        await serve(validate({ body }))
      ).post(list.map((n) => `l=${n}`).join('&'), FORM);
      expect(reply.json().body).to.eql({ l: list });
    }
  });

  it('may leave the body out, wherever it says so', async () => {
    const given = z.object({ a: z.string() });
    for (const body of [
      given.optional().nullable(),
      given.optional().transform((each) => each),
      z.union([given, z.undefined()]),
    ])
      expect((await (await serve(validate({ body }))).post('')).status).to.equal(200);
  });

  it('is refused if Valibot would not wait for a part of it', () => {
    const body = v.object({
      a: v.pipeAsync(
        v.string(),
        v.checkAsync(async () => false),
      ),
    });
    expect(() => validate({ body })).to.throw(/objectAsync/);
  });

  it("keeps an author's message whole, and quotes no value in a library's", async () => {
    for (const own of [
      'Send the estimated, actual and final cost',
      'Too short (was 8 before), try again',
    ])
      expect(await messagesOf(z.string().max(1, own), 'ab')).to.eql([own]);
    for (const schema of [
      type('string').pipe.try((text) => BigInt(text)),
      v.pipe(v.string(), v.startsWith('A')),
    ])
      expect(String(await messagesOf(schema, 'hunter2')))
        .to.match(/\w/)
        .and.not.include('hunter2');
  });

  it('calls no field missing that a transform has made, and names a union', async () => {
    const moved = z
      .object({ a: z.string() })
      .transform(({ a }) => ({ b: a }))
      .pipe(z.object({ b: z.email() }));
    expect(await messagesOf(moved, { a: 'x' })).to.eql(['b must be an e-mail address.']);
    for (const union of [z.union([z.string(), z.number()]), v.union([v.string(), v.number()])])
      expect(await messagesOf(union, true)).to.eql([
        'The value matches none of the allowed forms.',
      ]);
  });
});
