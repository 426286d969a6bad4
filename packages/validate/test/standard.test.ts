import { bodyParser } from '@koa/bodyparser';
import { createValidator, validate, withChecks } from '@koa-lantern/validate';
import { type } from 'arktype';
import { expect } from 'chai';
import * as v from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { sleep } from '../../../test/support/http.js';
import { brief, briefOf, errorsOf, messagesOf, object, serve } from './support.js';

const ORDERS = {
  Zod: z.strictObject({
    email: z.email(),
    kind: z.enum(['a', 'b']),
    name: z
      .string()
      .min(3)
      .transform((name) => name.toUpperCase()),
    items: z.array(z.object({ qty: z.int().min(1) })).max(2),
    code: z.string().refine((code) => code !== 'no', 'That code is {taken}.'),
    page: z.number().default(1),
  }),
  Valibot: v.strictObject({
    email: v.pipe(v.string(), v.email()),
    kind: v.picklist(['a', 'b']),
    name: v.pipe(v.string(), v.minLength(3), v.toUpperCase()),
    items: v.pipe(
      v.array(v.object({ qty: v.pipe(v.number(), v.integer(), v.minValue(1)) })),
      v.maxLength(2),
    ),
    code: v.pipe(
      v.string(),
      v.check((code) => code !== 'no', 'That code is {taken}.'),
    ),
    page: v.optional(v.number(), 1),
  }),
  ArkType: type({
    '+': 'reject',
    email: 'string.email',
    kind: "'a' | 'b'",
    name: type('string >= 3').pipe((name) => name.toUpperCase()),
    items: type({ qty: 'number.integer >= 1' }).array().atMostLength(2),
    code: type('string').narrow(
      (code, ctx) => code !== 'no' || ctx.reject({ message: 'That code is {taken}.' }),
    ),
    page: 'number = 1',
  }),
};
const GOOD = { email: 'ada@example.com', kind: 'a', name: 'ada', items: [{ qty: 1 }], code: 'ok' };

for (const [library, body] of Object.entries(ORDERS)) {
  describe(`a schema of ${library}`, () => {
    it("gives the handler its output, and leaves the request's body alone", async () => {
      let original;
      const app = await serve([
        validate({ body }),
        (ctx, next) => ((original = ctx.request.body), next()),
      ]);
      expect((await app.post(GOOD)).json().body).to.eql({ ...GOOD, name: 'ADA', page: 1 });
      expect(original).to.eql(GOOD);
    });

    it('fails with our codes and words, and quotes no value', async () => {
      const app = await serve(validate({ body }));
      const reply = await app.post({
        email: 'zq1',
        kind: 'zq2',
        name: 'zq',
        items: [{ qty: 0 }, { qty: 'zq3' }],
        extra: 'zq4',
      });
      expect([reply.status, reply.json().code, app.handled]).to.eql([400, 'VAL-001', 0]);
      const { errors } = reply.json();
      expect(brief(errors)).to.have.members([
        ...['email EML-001', 'kind GEN-008', 'name GEN-002', 'code GEN-001', 'extra GEN-015'],
        ...['items[0].qty NUM-001', 'items[1].qty DTY-003'],
      ]);
      expect(errors).to.deep.include({
        ...{ in: 'body', field: 'items[0].qty', pointer: '/items/0/qty', code: 'VAL-NUM-001' },
        message: 'items[0].qty must be at least 1.',
      });
      for (const { field, message } of errors)
        expect(message.startsWith(`${field} `), message).to.equal(true);
      expect(JSON.stringify(errors)).not.to.include('zq');
    });

    it("speaks the client's language, and keeps the author's own message", async () => {
      const messages = await messagesOf(
        body,
        { ...GOOD, name: 'a', code: 'no' },
        {},
        { culture: 'id' },
      );
      expect(messages).to.have.members(['name minimal 3 karakter.', 'That code is {taken}.']);
    });

    it('works at once in validateSync', () => {
      const validator = createValidator(body);
      expect(validator.validateSync(GOOD).value.name).to.equal('ADA');
      expect(brief(validator.validateSync(undefined).error.errors)).to.eql(['GEN-001']);
      expect(validator.schema).to.equal(body);
    });

    it('is refused where only JSON Schema can stand', () => {
      expect(() => createValidator(object({ a: body }))).to.throw(
        /#\/properties\/a .* cannot stand inside/,
      );
      expect(() => withChecks(body, { message: 'No.', test: () => true })).to.throw(/refinement/);
    });
  });
}

describe('texts for a Standard Schema', () => {
  const QUERIES = {
    Zod: z.object({
      n: z.number(),
      on: z.boolean().optional(),
      ids: z.array(z.int()),
      zip: z.string(),
      size: z.union([z.literal('all'), z.number()]),
      parsed: z.string().transform(Number),
    }),
    'Zod Mini': mini.object({
      n: mini.number(),
      on: mini.optional(mini.boolean()),
      ids: mini.array(mini.int()),
      zip: mini.string(),
      size: mini.literal(['all', 5]),
      parsed: mini.pipe(mini.string(), mini.transform(Number)),
    }),
    Valibot: v.object({
      n: v.number(),
      on: v.optional(v.boolean()),
      ids: v.array(v.number()),
      zip: v.string(),
      size: v.union([v.literal('all'), v.number()]),
      parsed: v.pipe(v.string(), v.transform(Number)),
    }),
    ArkType: type({
      n: 'number',
      'on?': 'boolean',
      ids: 'number[]',
      zip: 'string',
      size: "'all' | number",
      parsed: 'string.numeric.parse',
    }),
  };
  for (const [library, schema] of Object.entries(QUERIES)) {
    it(`become what ${library} asks for, in a query, a form and headers`, async () => {
      const text = 'n=2&on=false&ids=3&zip=007&size=5&parsed=4';
      const expected = { n: 2, on: false, ids: [3], zip: '007', size: 5, parsed: 4 };
      const app = await serve(validate({ query: schema, body: schema, headers: schema }));
      const headers = {
        ...Object.fromEntries(new URLSearchParams(text)),
        'content-type': 'application/x-www-form-urlencoded',
      };
      expect((await app.post(text, headers, `/?${text}`)).json()).to.eql({
        query: expected,
        body: expected,
        headers: expected,
        warnings: [],
      });
      const { errors } = (await app.post(text, headers, `/?${text.replace('n=2', 'n=x')}`)).json();
      expect(errors.map((each) => `${each.in} ${each.field}`)).to.eql(['query n']);
    });
  }

  it('stay texts for an author who converts them', async () => {
    const query = z.object({
      on: z.preprocess((text) => text === 'true', z.boolean()),
      tags: z.preprocess((text) => text.split(','), z.array(z.string())),
      flag: z.stringbool(),
      off: z.coerce.boolean(),
      day: z.coerce.date(),
      page: z.number().catch(1),
    });
    const app = await serve(validate({ query, params: z.object({ id: z.coerce.number() }) }));
    const valid = (
      await app.get('/7?on=true&tags=a,b&flag=true&off=false&day=2026-01-02&page=5')
    ).json();
    expect(valid.params).to.eql({ id: 7 });
    expect(valid.query).to.eql({
      on: true,
      tags: ['a', 'b'],
      flag: true,
      off: false,
      day: '2026-01-02T00:00:00.000Z',
      page: 5,
    });
  });

  it('come as they are to a library that tells nothing of its schema', async () => {
    const standard = (validate) => ({ '~standard': { version: 1, vendor: 'other', validate } });
    const any = standard((value) => ({ value }));
    const app = await serve(validate({ query: any, headers: any, cookies: any }));
    const valid = (await app.get('/?n=1', { 'x-a': '2', cookie: 'b=3; c="4"; b=5' })).json();
    expect([valid.query, valid.headers['x-a'], valid.cookies]).to.eql([
      { n: '1' },
      '2',
      { b: '3', c: '4' },
    ]);

    const issues = [{ message: 'No.', path: [{ key: 'a/b' }, 0] }];
    expect(
      await errorsOf(
        standard(async () => ({ issues })),
        { 'a/b': [1] },
      ),
    ).to.eql([{ field: 'a/b[0]', pointer: '/a~1b/0', code: 'VAL-GEN-017', message: 'No.' }]);
    expect(
      await briefOf(
        standard(() => ({ issues: [] })),
        1,
      ),
    ).to.eql(['GEN-017']);
  });
});

describe('a Standard Schema', () => {
  const LATE = {
    Zod: (test) => z.object({ a: z.string().refine(test, 'Taken.') }),
    Valibot: (test) => v.objectAsync({ a: v.pipeAsync(v.string(), v.checkAsync(test, 'Taken.')) }),
  };
  for (const [library, schemaOf] of Object.entries(LATE)) {
    it(`of ${library} runs an asynchronous check once, within the time limit`, async () => {
      const asked = [];
      const body = schemaOf(async (text) => {
        asked.push(text);
        if (text === 'fault') throw Object.assign(new Error('gone'), { status: 404 });
        return text === 'slow' ? new Promise(() => {}) : sleep(1, text === 'free');
      });
      const app = await serve(validate({ body }));
      expect((await app.post({ a: 'free' })).json().body).to.eql({ a: 'free' });
      expect((await app.post({ a: 'used' })).json().errors[0].message).to.equal('Taken.');
      expect((await app.post({ a: 'fault' })).status).to.equal(500);
      expect([asked, app.faults[0].cause.message]).to.eql([['free', 'used', 'fault'], 'gone']);
      const impatient = await serve(validate({ body }, { timeoutMs: 20 }));
      expect((await impatient.post({ a: 'slow' })).status).to.equal(504);
      expect(() => createValidator(body).validateSync({ a: 'free' }))
        .to.throw()
        .with.property('code', 'LANTERN_ASYNC_RULE');
    });
  }

  it('keeps the limits on depth and errors', async () => {
    const Tree = z.object({
      get children() {
        return z.array(Tree);
      },
    });
    const app = await serve(validate({ body: Tree }, { maxErrors: 3 }));
    const deep = await app.post('{"children":['.repeat(20_000) + ']}'.repeat(20_000));
    expect(deep.json().errors[0].message).to.include('64 levels');
    const many = (await app.post({ children: Array(1000).fill(1) })).json();
    expect([many.errors.length, many.truncated]).to.eql([3, true]);
  });

  it('stands beside JSON Schema, and may leave the body out', async () => {
    const body = z.object({ a: z.string() }).optional();
    const app = await serve(validate({ body, query: object({ n: { type: 'integer' } }) }), [
      bodyParser(),
    ]);
    expect((await app.post('', {}, '/?n=1')).json()).to.eql({ query: { n: 1 }, warnings: [] });
    expect(brief((await app.post({})).json().errors)).to.eql(['n GEN-001', 'a GEN-001']);
  });

  it("is not what z.toJSONSchema gives, which stays Ajv's", async () => {
    const schema = z.toJSONSchema(z.object({ a: z.string() }));
    expect(await briefOf(schema, { a: 'x', b: 1 })).to.eql(['b GEN-015']);
  });
});
