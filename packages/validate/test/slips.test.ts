import { createValidator, validate } from '@koa-lantern/validate';
import { expect } from 'chai';
import { INTEGER, object, optional, STRING } from './support.js';

async function warningsOf(create) {
  const warnings = [];
  const { emitWarning } = process;
  process.emitWarning = (message, { code }) => warnings.push(`${code} ${message}`);
  try {
    await create();
  } finally {
    process.emitWarning = emitWarning;
  }
  return warnings;
}

describe('what is no schema', () => {
  const promise = Promise.resolve(STRING);
  const REFUSED = [
    [promise, /At # .*This is a Promise/],
    [object({ a: { items: promise } }), /At #\/properties\/a\/items .*Promise/],
    [{ anyOf: [STRING, promise] }, /At #\/anyOf\/1 .*Promise/],
    [{ properties: promise }, /"properties" is a Promise/],
    [{ $defs: { unused: promise } }, /At #\/\$defs\/unused .*Promise/],
    [{ enum: ['a', promise] }, /"enum" is a Promise/],
    [{ text: promise }, /"text" is a Promise/],
    [new Map([['type', 'string']]), /is a Map/],
    [{ properties: new Map([['a', STRING]]) }, /"properties" is a Map/],
    [new URL('https://example.com/order.json'), /is a URL/],
    [object({ a: /^a/ }), /is a RegExp/],
    [object({ a: new Date() }), /is a Date/],
  ];
  for (const [body, message] of REFUSED) {
    it(`is refused: ${message.source}`, () => {
      expect(() => validate({ body }))
        .to.throw(message)
        .with.property('code', 'LANTERN_INVALID_SCHEMA');
    });
  }

  it('is refused: a module in place of its default export', async () => {
    const body = await import('data:text/javascript,export default { type: "string" }');
    expect(() => validate({ body })).to.throw(/"default" export/);
  });

  it('does not include an instance that has keywords', () => {
    class Text {
      type = 'string';
    }
    expect(createValidator(new Text()).validateSync(1).ok).to.equal(false);
  });

  it('has its place, if it is a bad pattern', () => {
    for (const a of [{ pattern: '(' }, { patternProperties: { '(': STRING } }])
      expect(() => createValidator(object({ a }))).to.throw(
        /At #\/properties\/a .*regular expression/,
      );
  });
});

describe('a slip', () => {
  const SLIPS = [
    [{ type: 'array', format: 'email' }, /The format "email" is for the type string/],
    [{ ...STRING, format: 'int32' }, /The format "int32" is for the type number/],
    [
      { type: 'array', additionalProperties: false },
      /"additionalProperties" is for the type object/,
    ],
    [{ ...STRING, [Symbol.for('TypeBox.Transform')]: {} }, /TypeBox's Transform/],
    [{ if: STRING }, /"if" has no "then"/],
    [{ maxContains: 1 }, /"maxContains" has no "contains"/],
  ];
  for (const [a, message] of SLIPS) {
    it(`gets one warning, however many routes share it: ${message.source}`, async () => {
      const body = object({ a });
      const warnings = await warningsOf(() => [validate({ body }), validate({ body })]);
      expect(warnings).to.have.length(1);
      expect(warnings[0])
        .to.match(/^LANTERN_SCHEMA_SLIP At #\/properties\/a /)
        .and.match(message);
    });
  }

  it('gets a warning if it is a part that is undefined', async () => {
    const warnings = await warningsOf(() => validate({ query: {}, body: undefined }));
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include('"body" is undefined');
  });

  it('is not seen in what is right', async () => {
    const body = optional({
      a: { type: ['string', 'null'], format: 'email' },
      b: { ...INTEGER, format: 'int64' },
      c: { type: 'array', contains: STRING, minContains: 0 },
      d: { enum: [] },
    });
    expect(await warningsOf(() => validate({ body }))).to.eql([]);
    const { validateSync } = createValidator(body);
    expect([{ c: [] }, { d: 1 }].map((value) => validateSync(value).ok)).to.eql([true, false]);
  });

  it('includes a bad default and a misplaced keyword, once unknown formats are ignored', async () => {
    const schema = optional({
      on: { type: 'boolean', default: 'false' },
      page: { ...INTEGER, default: 1 },
      list: { type: 'array', minLength: 1 },
    });
    let validator;
    const warnings = await warningsOf(
      () => (validator = createValidator(schema, { formats: { '*': true } })),
    );
    expect(warnings.join()).to.match(/"minLength" is for.*\n.*"default" breaks.*not applied/);
    expect(validator.validateSync({ list: [] }).value).to.eql({ list: [], page: 1 });
  });
});
