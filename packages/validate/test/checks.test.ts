import { bodyParser } from '@koa/bodyparser';
import { errorHandler } from '@koa-lantern/errors';
import { requestScope, runInScope } from '@koa-lantern/scope';
import { createValidator, validate, withChecks } from '@koa-lantern/validate';
import { asFunction, asValue, createContainer } from 'awilix';
import { expect } from 'chai';
import { sleep } from '../../../test/support/http.js';
import { brief, briefOf, errorsOf, INTEGER, object, optional, serve, STRING } from './support.js';

const unique = { ...STRING, minLength: 2, value: { unique: 'taken' } };
const listOf = (items) => ({ type: 'array', items });
const never = () => new Promise(() => {});

function recording(answer = () => false) {
  const asked = [];
  return { asked, providers: { taken: async (value) => (asked.push(value), answer(value)) } };
}

describe('a check', () => {
  const stay = withChecks(
    object({
      start: { ...INTEGER, title: 'Start' },
      end: { ...INTEGER, title: 'End' },
      guest: STRING,
    }),
    {
      fields: ['end', 'start'],
      code: 'VAL-STAY-1',
      message: { en: '{field} must be after {other}.', id: '{field} harus setelah {other}.' },
      test: ({ start, end }) => end > start,
    },
  );

  it('of some fields names them, beside the errors of other fields', async () => {
    const errors = await errorsOf(listOf(stay), [{ start: 2, end: 1 }], {}, { culture: 'id' });
    expect(brief(errors)).to.eql(['[0].guest GEN-001', '[0].end STAY-1']);
    expect(errors[1]).to.deep.include({
      pointer: '/0/end',
      message: 'End harus setelah Start.',
      fields: ['[0].end', '[0].start'],
    });
  });

  it('runs only if its fields have passed', async () => {
    expect(await briefOf(stay, { start: 'x', end: 1, guest: 'a' })).to.eql(['start DTY-002']);
    expect(await briefOf(stay, { start: 1, guest: 'a' })).to.eql(['end GEN-001']);
    expect(await briefOf(stay, null)).to.eql(['DTY-008']);
  });

  it('of the whole object runs only if all of it has passed, its other checks too', async () => {
    const schema = withChecks(stay, {
      message: 'Too long.',
      test: async ({ start, end }) => Math.abs(end - start) < 5,
    });
    expect(await briefOf(schema, { start: 1, end: 9 })).to.eql(['guest GEN-001']);
    expect(await briefOf(schema, { start: 9, end: 1, guest: 'a' })).to.eql(['end STAY-1']);
    expect(await errorsOf(schema, { start: 1, end: 9, guest: 'a' })).to.eql([
      { field: '', pointer: '', code: 'VAL-GEN-017', message: 'Too long.' },
    ]);
  });

  it('may name the properties at fault itself, and give a promise from a plain function', async () => {
    const test = (value) => Promise.resolve(Object.keys(value).map((property) => ({ property })));
    const schema = withChecks({ type: 'object' }, { message: '{field} is reserved.', test });
    expect(await briefOf(schema, { a: 1, b: 2 })).to.eql(['a GEN-017', 'b GEN-017']);
    expect(await briefOf(schema, {})).to.eql([]);
  });

  it('that forgets to answer does not pass', async () => {
    expect(await briefOf(withChecks({}, { message: 'No.', test() {} }), 1)).to.eql(['GEN-017']);
  });

  it('counts only in a branch that passes', async () => {
    const { asked, providers } = recording(() => true);
    const anyOf = [
      object({ name: unique, kind: { const: 'new' } }),
      object({ kind: { const: 'old' } }),
    ];
    expect(await briefOf({ anyOf }, { name: 'ada', kind: 'old' }, { providers })).to.eql([]);
    expect(asked).to.eql([]);
    expect(await briefOf({ anyOf }, { name: 'ada', kind: 'new' }, { providers })).to.eql([
      'name GEN-005',
    ]);
  });
});

describe('an asynchronous rule', () => {
  it('sees only values that passed the rest, and its errors come with theirs', async () => {
    const { asked, providers } = recording((name) => name === 'ada');
    const schema = listOf(withChecks(unique, { message: 'No.', test: (name) => name !== 'root' }));
    expect(await briefOf(schema, ['a', 5, 'root', 'ada', 'bob'], { providers })).to.eql([
      ...['[0] GEN-002', '[1] DTY-008', '[2] GEN-017', '[3] GEN-005'],
    ]);
    expect(asked).to.eql(['ada', 'bob']);
  });

  it('runs beside others, up to the cap for the whole request', async () => {
    let [running, most] = [0, 0];
    async function taken() {
      most = Math.max(most, ++running);
      await sleep(1);
      return --running < 0;
    }
    const schemas = { body: listOf(unique), query: object({ a: unique, b: unique }) };
    const app = await serve(validate(schemas, { providers: { taken }, maxConcurrency: 3 }));
    expect((await app.post(Array(20).fill('ab'), {}, '/?a=aa&b=bb')).status).to.equal(200);
    expect(most).to.equal(3);
  });

  it('is not started for an input that would need too many', async () => {
    const { asked, providers } = recording();
    const [error] = await errorsOf(listOf(unique), Array(1001).fill('ab'), { providers });
    expect([error.message, asked]).to.eql([
      'The value must not have more than 1000 values that need a look-up.',
      [],
    ]);
  });

  it('is a 504 at the time limit, which aborts its signal', async () => {
    const signals = [];
    const taken = (_value, { signal }) => (signals.push(signal), never());
    const options = { providers: { taken }, timeoutMs: 20, maxConcurrency: 2 };
    const app = await serve(validate({ body: listOf(unique) }, options));
    expect((await app.post(['aa', 'bb', 'cc'])).status).to.equal(504);
    expect(signals.map(({ aborted }) => aborted)).to.eql([true, true]);
    expect(app.faults[0].message).to.equal('Validation took over 20 ms, waiting for value.unique.');
  });

  const FAULTS = {
    'throws a 404': () =>
      Promise.reject(Object.assign(new Error('inner'), { status: 404, expose: true })),
    'gives no answer': () => undefined,
  };
  for (const [fault, taken] of Object.entries(FAULTS)) {
    it(`is a 500, and not "invalid", if its provider ${fault}`, async () => {
      const check = validate({ query: object({ name: unique }) }, { providers: { taken } });
      const app = await serve(check, [errorHandler()]);
      const reply = await app.get('/?name=ada');
      expect([reply.status, reply.json().code, app.handled]).to.eql([500, 'ERR-SRV-001', 0]);
      expect(reply.text).not.to.match(/inner|taken/);
      expect(app.faults[0].cause.message).to.match(/inner|"taken" must/);
    });
  }

  it("finds its provider in the request's scope, or in the ambient one", async () => {
    const container = createContainer().register({
      taken: asFunction(
        ({ requestContext }) =>
          (name) =>
            name === requestContext.requestId,
      ).scoped(),
    });
    const app = await serve(validate({ body: object({ name: unique }) }), [
      requestScope(container),
      bodyParser(),
    ]);
    expect((await app.post({ name: 'r1' }, { 'x-request-id': 'r1' })).status).to.equal(400);
    expect((await app.post({ name: 'r1' }, { 'x-request-id': 'r2' })).status).to.equal(200);

    const other = createContainer().register({ taken: asValue(() => true) });
    expect(await runInScope(other, () => briefOf(unique, 'ada'))).to.eql(['GEN-005']);
    expect(await briefOf(unique, 'ada', {}, { container: other })).to.eql(['GEN-005']);
  });

  it('says what to add if its provider is missing, even for input that does not need it', async () => {
    const app = await serve(validate({ query: optional({ name: unique }) }));
    expect((await app.get()).status).to.equal(500);
    expect(app.faults[0]).to.include({ code: 'LANTERN_NO_PROVIDER' });
    expect(app.faults[0].message).to.match(/"taken".*"providers" option.*requestScope/);
  });

  it('is refused by validateSync', () => {
    const promising = withChecks({}, { message: 'No.', test: () => Promise.resolve(true) });
    for (const schema of [optional({ name: unique }), promising]) {
      expect(() => createValidator(schema).validateSync({})).to.throw(
        /Use await validator.validate/,
      );
    }
  });
});

describe('severity', () => {
  const noted = ({ warnings }) =>
    warnings.map(({ severity, field, code }) => `${severity} ${field} ${code}`);

  it('lets a warning or an info reach the handler, while other rules still block', async () => {
    const body = object(
      {
        bio: {
          ...STRING,
          minLength: 2,
          maxLength: 3,
          text: { slug: true },
          severity: { maxLength: 'warning', 'text.slug': 'info' },
        },
        name: { ...unique, severity: 'warning' },
        phone: { ...STRING, severity: { required: 'info' } },
      },
      { additionalProperties: false, severity: { additionalProperties: 'warning' } },
    );
    const app = await serve(validate({ body }, { providers: { taken: () => true } }));
    const valid = (await app.post({ bio: 'Long', name: 'a', extra: 1 })).json();
    expect(noted(valid)).to.have.members([
      ...['warning bio VAL-GEN-003', 'info bio VAL-STR-022', 'info phone VAL-GEN-001'],
      ...['warning name VAL-GEN-002', 'warning name VAL-GEN-005', 'warning extra VAL-GEN-015'],
    ]);
    expect(valid.warnings).to.deep.include({
      ...{ in: 'body', field: 'bio', pointer: '/bio', code: 'VAL-GEN-003', severity: 'warning' },
      message: 'bio must have at most 3 characters.',
    });
    expect(brief((await app.post({ bio: 'A', name: 5 })).json().errors)).to.eql([
      'bio GEN-002',
      'name DTY-008',
    ]);
  });

  it('fails no branch, and a failed branch leaves no warning', () => {
    const soft = { maxLength: 1, severity: 'warning' };
    const validator = createValidator({
      oneOf: [object({ a: soft, b: STRING }), object({ c: soft })],
    });
    const result = validator.validateSync({ a: 'xx', c: 'xx' });
    expect([result.ok, noted(result)]).to.eql([true, ['warning c VAL-GEN-003']]);
  });
});

describe('skip', () => {
  it('asks nothing of a field or of what is below it', async () => {
    const schema = object(
      { draft: object({ name: unique }, { skip: true }), id: INTEGER },
      { additionalProperties: false },
    );
    expect(await briefOf(schema, { id: 1 })).to.eql([]);
    expect(await briefOf(schema, { draft: { name: 5 }, id: 'x' })).to.eql(['id DTY-002']);
  });
});
