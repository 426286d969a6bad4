import { createValidator } from '@koa-lantern/validate';
import { expect } from 'chai';
import { z } from 'zod';
import { errorsOf, messagesOf, object, STRING } from './support.js';

function verdicts(schema, values, options) {
  const { validateSync } = createValidator(schema, options);
  return values.map((value) => validateSync(value).ok);
}

describe('formats', () => {
  it('that are unknown are accepted beside a pattern, which decides', () => {
    const cases = [
      [z.e164(), '+6281234567890', '0812'],
      [z.string().startsWith('A-'), 'A-1', 'B-1'],
      [z.base64(), 'YWI=', 'Y*I='],
    ];
    for (const [schema, ...values] of cases)
      expect(verdicts(z.toJSONSchema(schema), values)).to.eql([true, false]);
  });

  it('that are unknown are refused alone, with the way out', () => {
    for (const format of ['slug', 'constructor'])
      expect(() => createValidator({ format })).to.throw(/"formats" option/);
  });

  it('can be added, replaced and ignored', () => {
    const formats = {
      slug: /^[a-z-]+$/g,
      decimal: (text) => /^\d+\.\d+$/.exec(text),
      'unix-time': { type: 'number', validate: (value) => value >= 0 },
      email: true,
    };
    expect(verdicts({ format: 'slug' }, ['a-b', 'a-b', 'A'], { formats })).to.eql([
      true,
      true,
      false,
    ]);
    expect(verdicts({ format: 'decimal' }, ['1.5', 'x'], { formats })).to.eql([true, false]);
    expect(verdicts({ format: 'unix-time' }, [1, -1], { formats })).to.eql([true, false]);
    expect(verdicts({ format: 'email' }, ['x'], { formats })).to.eql([true]);
    const all = { formats: { '*': true } };
    for (const format of ['slug', 'constructor'])
      expect(verdicts({ format }, ['A'], all)).to.eql([true]);
    expect(verdicts({ format: 'email' }, ['x'], all)).to.eql([false]);
  });

  it("of the app's own have a code, and can have a message", async () => {
    const formats = { slug: /^[a-z-]+$/ };
    const schema = object({ a: { ...STRING, format: 'slug' } });
    expect((await errorsOf(schema, { a: 'A' }, { formats }))[0].code).to.equal('VAL-GEN-006');
    const translations = { en: { 'format:slug': '{field} is no slug.' } };
    expect(await messagesOf(schema, { a: 'A' }, { formats, translations })).to.eql([
      'a is no slug.',
    ]);
  });

  it('never pass for giving a promise', () => {
    for (const slug of [async () => false, 'a', false, {}])
      expect(() => createValidator({}, { formats: { slug } })).to.throw(/"formats" must be/);
    const formats = { slug: () => Promise.resolve(false) };
    expect(() => verdicts({ format: 'slug' }, ['a'], { formats })).to.throw(/gave a promise/);
  });
});
