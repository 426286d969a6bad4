import { createValidator } from '@koa-lantern/validate';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect } from 'chai';
import fc from 'fast-check';
import { check } from '../../../test/support/property.js';

const key = fc.constantFrom('a', 'b', 'c');
const scalar = fc.constantFrom(null, true, 0, 1, 2, 1.5, '', 'a', 'ab');
const few = { maxLength: 3 };

const { value, schema } = fc.letrec((tie) => {
  const inside = fc.oneof(tie('schema'), tie('schema'), fc.constant({ $ref: '#' }));
  const one = (keyword, argument) => fc.record({ [keyword]: argument }, { noNullPrototype: true });
  const list = fc.array(tie('schema'), { minLength: 1, ...few });
  const leaf = fc.oneof(
    one('type', fc.constantFrom('string', 'integer', 'object', 'array', ['number', 'null'])),
    one('const', scalar),
    one('enum', fc.constantFrom([1, 'a'], [[], { a: 1 }])),
    one('required', fc.uniqueArray(key)),
    ...['minLength', 'minimum', 'maxItems', 'multipleOf'].map((name) =>
      one(name, fc.constantFrom(1, 2)),
    ),
    one('uniqueItems', fc.boolean()),
    one('additionalProperties', fc.constant(false)),
    fc.boolean(),
  );
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      scalar,
      fc.array(tie('value'), few),
      fc.dictionary(key, tie('value'), { noNullPrototype: true }),
    ),
    schema: fc.oneof(
      { maxDepth: 3 },
      leaf,
      ...['anyOf', 'oneOf', 'allOf'].map((name) => one(name, list)),
      ...['items', 'additionalProperties'].map((name) => one(name, inside)),
      ...['not', 'contains', 'propertyNames'].map((name) => one(name, tie('schema'))),
      one('properties', fc.dictionary(key, inside, { noNullPrototype: true })),
      fc.record(
        { if: tie('schema'), then: tie('schema'), else: tie('schema') },
        { noNullPrototype: true },
      ),
    ),
  };
});

describe('validation properties', () => {
  it('agrees with plain Ajv on what is valid, and always says why not', () => {
    const ajv = new Ajv2020({ strict: false, allErrors: true });
    let refused = 0;
    check(
      fc.property(
        schema,
        fc.array(value, { minLength: 8 }),
        fc.constantFrom(1, 100),
        (given, values, maxErrors) => {
          const plain = ajv.compile(given);
          const validator = createValidator(given, { maxErrors });
          for (const each of values) {
            const result = validator.validateSync(each);
            expect(result.ok, JSON.stringify(each)).to.equal(plain(each));
            if (result.ok) continue;
            refused++;
            expect(result.error.errors.length).to.be.within(1, maxErrors);
            for (const { message } of result.error.errors)
              expect(message).not.to.match(/undefined|\{\w+[|}]/);
          }
          ajv.removeSchema();
        },
      ),
      200,
    );
    expect(refused).to.be.above(200);
  });
});
