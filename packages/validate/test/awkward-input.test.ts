import { createValidator, withChecks } from '@koa-lantern/validate';
import { expect } from 'chai';
import { briefOf, INTEGER, messagesOf, object, optional, STRING } from './support.js';

const list = (items) => ({ type: 'array', items });
const record = (values) => ({ type: 'object', additionalProperties: values });
const keys = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`k${i}`, 1]));
const nest = (levels, leaf) => (levels === 0 ? leaf : { c: nest(levels - 1, leaf) });
const ones = (count) => Array(count).fill(1);
const SELF = { $ref: '#' };

// With more than linear work, none of these would end.
describe('validate: large input of awkward shape', () => {
  const $defs = { text: STRING, short: { allOf: [{ $ref: '#/$defs/text' }], maxLength: 1 } };
  const short = { $ref: '#/$defs/short' };

  it('passes many values below a huge key', async () => {
    const schema = record(list({ anyOf: [STRING, INTEGER] }));
    expect(await briefOf(schema, { ['/'.repeat(400_000)]: ones(250_000) })).to.eql([]);
  });

  it('refuses many checks below a huge key, and runs a few', async () => {
    const schema = record(list(withChecks(INTEGER, { message: 'No.', test: () => true })));
    const key = 'k'.repeat(400_000);
    expect(await messagesOf(schema, { [key]: ones(3) })).to.eql([]);
    expect(await messagesOf(schema, { [key]: ones(250_000) })).to.eql([
      'The value has too many values under very long field names.',
    ]);
  });

  it('lets a reference fail in many branches', async () => {
    const union = optional(
      { l: list({ anyOf: [short, INTEGER] }) },
      { additionalProperties: false },
    );
    expect(await briefOf({ $defs, contains: short }, ones(400_000))).to.eql(['GEN-017']);
    expect(await briefOf({ $defs, propertyNames: short }, keys(100_000))).to.have.length(100);
    expect(
      await briefOf({ $defs, ...union }, { ...keys(50_000), l: ones(250_000) }),
    ).to.have.length(100);
  });

  it('applies defaults where two ways lead to each level', () => {
    const schema = {
      allOf: [optional({ c: SELF, d: { default: 1 } }), optional({ c: SELF, e: { default: 2 } })],
    };
    const expected = (levels) => ({ d: 1, e: 2, ...(levels > 0 && { c: expected(levels - 1) }) });
    expect(createValidator(schema).validateSync(nest(60, {})).value).to.eql(expected(60));
  });

  it('lists warnings from deep inside a recursive value', () => {
    const schema = optional({ c: SELF, l: list({ minimum: 5, severity: 'warning' }) });
    const result = createValidator(schema).validateSync(nest(60, { l: ones(200_000) }));
    expect(result.warnings).to.have.length(100);
  });
});

describe('validate: errors of unions', () => {
  it('lists one for each item up to the limit, and says if there are more', () => {
    const validator = createValidator(
      list({ anyOf: [...'abcde'].map((each) => ({ const: each })) }),
    );
    const [all, cut] = [100, 101].map((count) => validator.validateSync(ones(count)).error);
    expect([all.errors.length, all.truncated]).to.eql([100, false]);
    expect([cut.errors.length, cut.truncated]).to.eql([100, true]);
  });

  it('runs no check on the fields of a value that matches no branch', async () => {
    const anyOf = ['a', 'b'].map((kind) => object({ kind: { const: kind }, name: STRING }));
    const check = { fields: ['name'], message: 'No.', test: ({ name }) => name.trim() !== '' };
    expect(await briefOf(withChecks({ anyOf }, check), { kind: 'z', name: 1 })).to.eql([
      'kind GEN-008',
    ]);
  });

  it('does not call the fields of a failed subschema unknown', async () => {
    const schema = {
      if: object({ k: { const: 1 } }),
      then: object({ x: INTEGER }),
      unevaluatedProperties: false,
    };
    expect(await briefOf(schema, { k: 1, x: 'a', y: 1 })).to.eql(['x DTY-002', 'y GEN-017']);
    expect(await briefOf(schema, { x: 1 })).to.eql(['x GEN-017']);
  });
});
