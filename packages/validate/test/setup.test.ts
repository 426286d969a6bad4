import { createValidator, validate, withChecks } from '@koa-lantern/validate';
import { expect } from 'chai';
import Type from 'typebox';
import { INTEGER, object, STRING } from './support.js';

const check = { message: 'No.', test: () => true };
const selfHolding = { properties: {} };
selfHolding.properties.self = selfHolding;

describe('nothing silently does nothing', () => {
  const SCHEMAS = [
    [
      object({ a: { minlength: 1 } }),
      /At #\/properties\/a in the schema: There is no keyword "minlength". Write "minLength"/,
    ],
    [{ items: { slug: true } }, /At #\/items .* Write { text: { slug: … } }/],
    [{ 'phone.valid': true }, /Write { phone: { valid: … } }/],
    [{ errorMessage: 'x' }, /Write { messages/],
    [{ sku: true }, /"rules" option/],
    [{ text: { slugs: true } }, /no rule "text.slugs"/],
    [{ text: true }, /"text" is a group of rules/],
    [{ text: { slug: false } }, /argument of "text.slug" must be true/],
    [object({ a: { number: { range: [3, 1] } } }), /At #\/properties\/a .* must be \[from, to\]/],
    [{ minLength: '2' }, /"minLength" must be integer/],
    [{ type: 'text' }, /"type" must be .*: array, boolean/],
    [{ required: true }, /"required" must be array/],
    [{ format: 'phone' }, /no format "phone". Use one of: date/],
    [{ pattern: '(' }, /does not compile: Invalid regular expression/],
    [{ pattern: /a/i }, /can have no flags/],
    [{ type: 'array', maxLength: 2 }, /"maxLength" is for the type string/],
    [{ then: STRING }, /"then" without "if"/],
    [{ additionalItems: false }, /no effect unless "items" is a list/],
    [{ $ref: '#/$defs/none' }, /leads nowhere/],
    [{ $ref: 'https://example.com/a' }, /"schemas" option .* Nothing is fetched/],
    [{ $ref: '#' }, /refers to itself/],
    [{ anyOf: [{ $ref: '#' }, STRING] }, /refers to itself/],
    [{ $schema: 'http://json-schema.org/draft-04/schema#' }, /2020-12 or draft-07/],
    [{ $async: true }, /no keyword "\$async"/],
    [selfHolding, /holds itself/],
    [object({ a: 'string' }), /must be an object, true or false/],
    [object({ a: createValidator(STRING) }), /This is a validator. Use its "schema"/],
    [Type.Refine(Type.String(), () => false), /Use withChecks/],
    [{ messages: { minlength: 'x' } }, /names "minlength", which is no rule/],
    [{ minimum: 1, severity: 'warn' }, /"severity" must be 'error' or 'warning'/],
    [{ ...STRING, severity: { type: 'warning' } }, /cannot be set for "type" here/],
    [object({ a: STRING }, { severity: 'warning' }), /does not reach subschemas/],
    [{ not: { value: { unique: 'taken' } } }, /"value.unique" runs too late to stand inside "not"/],
    [withChecks(object({ a: STRING }), { ...check, fields: ['b'] }), /names the field "b"/],
    [withChecks({}, { test: check.test }), /needs "test" and "message"/],
    [withChecks({}, { ...check, field: 'a' }), /no option "field"/],
  ];
  for (const [schema, message] of SCHEMAS) {
    it(`a schema is refused at creation: ${message.source}`, () => {
      expect(() => createValidator(schema))
        .to.throw(message)
        .with.property('code', 'LANTERN_INVALID_SCHEMA');
    });
  }

  const body = {};
  const CALLS = [
    [[{}], /give a schema/],
    [[object({ a: STRING })], /no option "type". Use one of: params, query/],
    [[{ query: INTEGER }], /"query" must be of the type object/],
    [
      [{ headers: { patternProperties: { '^x-': STRING } } }],
      /Only the headers that "properties" names/,
    ],
    [[{ query: {} }, { contentTypes: ['text/*'] }], /no effect without a schema for the body/],
    [[{ body }, { maxError: 1 }], /no option "maxError"/],
    [[{ body }, { maxDepth: 0 }], /"maxDepth" must be a whole number/],
    [[{ body }, { providers: { a: 1 } }], /"providers" must be functions/],
    [[{ body }, { schemas: [STRING] }], /a schema with an "\$id"/],
    [[{ body }, { translations: { fr: { requird: 'x' } } }], /"translations.fr" .* 'requird'/],
    [[{ body }, { rules: { format: {} } }], /not keywords already/],
    [[{ body }, { network: { allow: ['x'] } }], /"network.allow\[0\]"/],
  ];
  for (const [args, message] of CALLS) {
    it(`validate is refused at creation: ${message.source}`, () => {
      expect(() => validate(...args)).to.throw(message);
    });
  }

  it('lets notes and undefined keywords be', () => {
    const schema = {
      ...STRING,
      nullable: true,
      example: 1,
      'x-note': { $id: 1 },
      minLength: undefined,
      pattern: /^a/,
    };
    const { validateSync } = createValidator(schema);
    expect(['a', null, 'b'].map((value) => validateSync(value).ok)).to.eql([true, true, false]);
  });
});
