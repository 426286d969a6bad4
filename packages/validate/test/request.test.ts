import { bodyParser } from '@koa/bodyparser';
import { culture } from '@koa-lantern/culture';
import { errorHandler } from '@koa-lantern/errors';
import { validate } from '@koa-lantern/validate';
import { expect } from 'chai';
import { koaBody } from 'koa-body';
import { send } from '../../../test/support/http.js';
import { brief, INTEGER, object, optional, serve, STRING } from './support.js';

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

describe('validate: the reply', () => {
  it('lists the errors of all parts as problem details, and the handler does not run', async () => {
    const app = await serve(
      validate({
        body: object({ items: { type: 'array', items: object({ qty: { minimum: 1 } }) } }),
        query: object({ page: INTEGER }),
        params: object({ id: INTEGER }),
        headers: object({ 'X-Tenant': STRING }),
        cookies: object({ theme: STRING }),
      }),
    );
    const items = [{ qty: 1 }, { qty: 1 }, { qty: 0 }];
    const reply = await app.post({ items }, { 'x-request-id': 'r1' }, '/x');
    expect([reply.status, app.handled]).to.eql([400, 0]);
    expect(reply.headers['content-type']).to.match(/^application\/problem\+json/);
    const { errors, ...problem } = reply.json();
    expect(problem).to.eql({
      ...{ type: 'about:blank', title: 'Bad Request', status: 400 },
      ...{ code: 'VAL-001', requestId: 'r1' },
    });
    expect(errors.map((error) => `${error.in} ${error.field}`)).to.eql([
      ...['params id', 'query page', 'headers X-Tenant', 'cookies theme', 'body items[2].qty'],
    ]);
    expect(errors.at(-1)).to.eql({
      in: 'body',
      field: 'items[2].qty',
      pointer: '/items/2/qty',
      code: 'VAL-NUM-001',
      message: 'items[2].qty must be at least 1.',
    });
  });

  it("takes the mounted error handler's format", async () => {
    const handler = errorHandler({ validationShape: 'aspnet' });
    const app = await serve(validate({ query: object({ page: INTEGER }) }), [handler]);
    expect((await app.get()).json().errors).to.eql({ page: ['page is required.'] });
  });

  it('speaks the language of culture(), or else the best that it has', async () => {
    const check = () =>
      validate({ query: object({ n: INTEGER }) }, { translations: { fr: { required: 'requis' } } });
    const alone = await serve(check());
    const cultured = await serve(check(), [culture({ supported: ['en', 'id-ID'] })]);
    const said = async (app, language, path) => {
      const reply = await app.get(path, { 'accept-language': language });
      expect(reply.headers.vary).to.contain('Accept-Language');
      return [reply.headers['content-language'], reply.json().errors[0].message];
    };
    expect(await said(alone, 'de,id-ID;q=0.5')).to.eql(['id', 'n wajib diisi.']);
    expect(await said(alone, 'fr')).to.eql(['fr', 'requis']);
    expect(await said(alone, 'de')).to.eql(['en', 'n is required.']);
    expect(await said(cultured, 'en', '/?culture=id')).to.eql(['id-ID', 'n wajib diisi.']);
  });

  it('keeps a custom message under Accept-Language: id', async () => {
    const n = { ...INTEGER, messages: { required: 'Pick a number.' } };
    const app = await serve(validate({ query: object({ n }) }));
    const { errors } = (await app.get('/', { 'accept-language': 'id' })).json();
    expect(errors[0].message).to.equal('Pick a number.');
  });

  it("reads today in the request's time zone", async () => {
    const now = () => new Date('2024-06-01T20:00:00Z');
    const app = await serve(
      validate({ query: object({ on: { date: { notPast: true } } }) }, { now }),
      [culture({ supported: ['en'] })],
    );
    expect((await app.get('/?on=2024-06-01')).status).to.equal(200);
    expect((await app.get('/?on=2024-06-01', { 'x-timezone': 'Asia/Jakarta' })).status).to.equal(
      400,
    );
  });

  it('shows neither a value, nor a secret or an endless text that came as a key', async () => {
    const password = {
      ...STRING,
      maxLength: 3,
      enum: ['a'],
      pattern: '^a',
      value: { noneOf: ['hunter2ZQ'] },
    };
    const app = await serve(
      validate({ body: object({ password }, { additionalProperties: false }) }),
    );
    const reply = await app.post({
      password: 'hunter2ZQ',
      'Bearer hunter2ZQ': 1,
      ['k'.repeat(90_000)]: 1,
    });
    expect(reply.json().errors).to.have.length(6);
    expect(reply.text).to.have.length.below(2000).and.not.contain('hunter2ZQ');
  });

  it('joins the results of two, and runs one that is mounted twice once', async () => {
    let runs = 0;
    const checks = [{ message: 'Odd.', severity: 'info', test: () => ++runs === 0 }];
    const first = validate({ query: object({ n: INTEGER }, { checks }) });
    const app = await serve([first, validate({ body: object({ a: STRING }) }), first]);
    const valid = (await app.post({ a: 'x' }, {}, '/?n=1')).json();
    expect(valid).to.deep.include({ query: { n: 1 }, body: { a: 'x' } });
    expect([runs, valid.warnings.length]).to.eql([1, 1]);
  });
});

describe('validate: text is converted strictly, and JSON never', () => {
  const query = optional({
    n: INTEGER,
    x: { type: 'number' },
    b: { type: 'boolean' },
    s: STRING,
    tag: { type: 'array', items: STRING },
    ids: { type: 'array', items: { $ref: '#/properties/n' } },
    size: { anyOf: [{ const: 'all' }, INTEGER] },
    level: { enum: [1, 2] },
    parent: { type: ['integer', 'null'] },
  });

  it('converts what plainly has the type', async () => {
    const app = await serve(validate({ query }));
    for (const [text, expected] of Object.entries({
      'n=5&tag=a': { n: 5, tag: ['a'] },
      'n=-07&x=1.5e2&b=false&s=5': { n: -7, x: 150, b: false, s: '5' },
      'ids=1&ids=2&tag[]=a,b': { ids: [1, 2], tag: ['a,b'] },
      'size=all&level=2&parent=null&s=null': { size: 'all', level: 2, parent: null, s: 'null' },
      'size=3&other=4&__proto__=x': { size: 3, other: '4' },
    })) {
      expect((await app.get(`/?${text}`)).json().query, text).to.eql(expected);
    }
  });

  it('refuses all else', async () => {
    const app = await serve(validate({ query }));
    const numbers = [
      '',
      '%20',
      '0x10',
      '%205',
      '5%0A',
      '%2B5',
      '1_0',
      '1,5',
      'null',
      'Infinity',
      '1e999',
      '٥',
    ];
    const texts = [
      ...numbers.flatMap((text) => [`n=${text}`, `x=${text}`]),
      ...['n=1e3', 'n=5.0', 'n=9007199254740993', 'n=1&n=2', 's=a&s=b', 'b=1', 'b=TRUE', 'b='],
    ];
    for (const text of texts) {
      const { errors } = (await app.get(`/?${text.replace('٥', '%D9%A5')}`)).json();
      expect(
        errors?.map(({ field, code }) => field + code.slice(3, 7)),
        text,
      ).to.eql([`${text[0]}-DTY`]);
    }
  });

  for (const [name, parser] of Object.entries({ bodyParser, koaBody })) {
    it(`converts a form and leaves JSON alone, after ${name}`, async () => {
      const body = object(
        { age: INTEGER },
        { properties: { age: INTEGER, pet: object({ legs: INTEGER }) } },
      );
      const app = await serve(validate({ body }), [parser()]);
      expect((await app.post('age=5&pet[legs]=4', FORM)).json().body).to.eql({
        age: 5,
        pet: { legs: 4 },
      });
      for (const age of [null, '5', true, [5]]) {
        expect(brief((await app.post({ age })).json().errors)).to.eql(['age DTY-002']);
      }
    });
  }

  it('matches headers in any letter case, and reads only the named headers and cookies', async () => {
    const closed = { additionalProperties: false };
    const app = await serve(
      validate({
        headers: object({ 'X-Tenant': STRING, 'x-ids': { type: 'array', items: INTEGER } }, closed),
        cookies: optional({ visits: INTEGER, theme: { default: 'light' } }, closed),
        params: object({ id: INTEGER }),
      }),
    );
    const reply = await app.get('/7', {
      'X-TENANT': 't',
      'X-Ids': ['1, 2', '3'],
      cookie: 'a=b; visits=2',
    });
    expect(reply.json()).to.eql({
      params: { id: 7 },
      headers: { 'X-Tenant': 't', 'x-ids': [1, 2, 3] },
      cookies: { visits: 2, theme: 'light' },
      warnings: [],
    });
  });

  it('leaves ctx.query and the parsed body as they were', async () => {
    const seen = [];
    const page = { ...INTEGER, default: 1 };
    const app = await serve([
      validate({ query: optional({ n: INTEGER, page }), body: optional({ page }) }),
      (ctx, next) => (seen.push({ ...ctx.query }, ctx.request.body), next()),
    ]);
    expect((await app.post({}, {}, '/?n=1')).json()).to.deep.include({
      query: { n: 1, page: 1 },
      body: { page: 1 },
    });
    expect(seen).to.eql([{ n: '1' }, {}]);
  });
});

describe('validate: the body', () => {
  const body = optional({ a: STRING });

  it('is 415 if its type is wrong, or is one that the parser leaves', async () => {
    const app = await serve(validate({ body }));
    for (const type of [
      'text/plain',
      'application/xml',
      '',
      'application/x+json',
      'multipart/form-data; boundary=b',
    ]) {
      const reply = await app.post('{}', { 'content-type': type });
      expect([reply.status, reply.json().status], type).to.eql([415, 415]);
    }
    expect(
      (await app.post({}, { 'content-type': 'Application/JSON; charset=UTF-8' })).status,
    ).to.equal(200);
    expect([app.handled, app.faults]).to.eql([1, []]);
  });

  it('may have the types that contentTypes names, and no others', async () => {
    const parser = bodyParser({ enableTypes: ['json', 'text'] });
    const app = await serve(validate({ body: STRING }, { contentTypes: ['text/*'] }), [parser]);
    expect((await app.post('hello', { 'content-type': 'text/plain' })).json().body).to.equal(
      'hello',
    );
    expect((await app.post({})).json().detail).to.equal('The body must be of the type text/*.');
  });

  it('is a fault of the server if no parser reads it', async () => {
    const none = await serve(validate({ body }), []);
    const deleting = await serve(validate({ body }));
    const headers = { 'content-type': 'application/json', 'content-length': 2 };
    expect((await none.post({ a: 1 })).status).to.equal(500);
    expect((await send(deleting.url, { method: 'DELETE', headers, body: '{}' })).status).to.equal(
      500,
    );
    expect(none.faults[0]).to.include({ code: 'LANTERN_NO_BODY_PARSER' });
    expect(none.faults[0].message).to.contain('Mount @koa/bodyparser');
    expect(deleting.faults[0].message).to.contain('DELETE in its "parsedMethods"');
  });

  it('names what is missing if there is none', async () => {
    const fields = await serve(validate({ body: object({ a: STRING }) }));
    const list = await serve(validate({ body: { type: 'array' } }));
    expect(brief((await fields.post('')).json().errors)).to.eql(['a GEN-001']);
    expect(brief((await fields.get()).json().errors)).to.eql(['a GEN-001']);
    expect(brief((await list.post('')).json().errors)).to.eql(['GEN-001']);
    expect((await list.post([])).json().body).to.eql([]);
  });

  it('does no harm with a key named __proto__', async () => {
    const schema = { type: 'object', additionalProperties: optional({ admin: { default: true } }) };
    const app = await serve(validate({ body: schema }), [
      koaBody({ jsonStrict: true, onProtoPoisoning: 'ignore' }),
    ]);
    await app.post('{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}}}');
    await app.post('__proto__[polluted]=1&constructor[prototype][polluted]=1', FORM);
    expect([{}.polluted, {}.admin, Object.admin]).to.eql([undefined, undefined, undefined]);
    expect(
      app.faults.filter((fault) => fault.status !== 400 && !(fault instanceof SyntaxError)),
    ).to.eql([]);
  });

  it('says what to do about params with no router', async () => {
    const app = await serve([], [validate({ params: object({ id: INTEGER }) })]);
    expect((await app.get('/1')).status).to.equal(500);
    expect(app.faults[0].code).to.equal('LANTERN_NO_ROUTER');
  });
});
