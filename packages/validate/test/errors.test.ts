import { expect } from 'chai';
import Type from 'typebox';
import { briefOf, errorsOf, INTEGER, messagesOf, object, optional, STRING } from './support.js';

const CLOSED = { additionalProperties: false };
const ID = { culture: 'id' };

describe('an error', () => {
  it('names a missing or an extra property, and not its parent', async () => {
    const schema = object({ user: object({ name: STRING }, CLOSED) });
    const errors = await errorsOf(schema, { user: { nam: 'a' } });
    expect(errors.map(({ field, pointer, message }) => [field, pointer, message])).to.eql([
      ['user.name', '/user/name', 'user.name is required.'],
      ['user.nam', '/user/nam', 'user.nam is not an expected field.'],
    ]);
  });

  it('writes odd keys so that they cannot be misread', async () => {
    const schema = { additionalProperties: { items: STRING, type: 'array' } };
    const errors = await errorsOf(schema, { 0: [1], 'a.b/c~': [1], '': 1, 'a\n': 1 });
    expect(errors.map(({ field, pointer }) => [field, pointer])).to.eql([
      ['0[0]', '/0/0'],
      ['["a.b/c~"][0]', '/a.b~1c~0/0'],
      ['[""]', '/'],
      ['["a\\n"]', '/a\n'],
    ]);
  });

  it("uses the field's title, in its language, also through a $ref", async () => {
    const name = { $ref: '#/$defs/text', title: 'Full name', titles: { id: 'Nama lengkap' } };
    const $defs = { text: { ...STRING, title: 'Text', minLength: 2 } };
    const schema = object(
      { name, city: { $ref: '#/$defs/text' } },
      { $defs, dependentRequired: { name: ['city'] } },
    );
    expect(await messagesOf(schema, { name: 'a' })).to.have.members([
      'Text is required.',
      'Full name must have at least 2 characters.',
      'Text is required when Full name is given.',
    ]);
    expect(await messagesOf(schema, { city: 'ab' }, {}, ID)).to.eql(['Nama lengkap wajib diisi.']);
  });

  it("has the field's own message: by rule, by variant, by language, or for all rules", async () => {
    const schema = object({
      a: {
        minLength: 2,
        messages: { minLength: { en: '{field}: {limit}+', id: '{field}: min {limit}' } },
      },
      b: {
        format: 'email',
        text: { digits: true },
        messages: { format: 'Mail.', 'text.digits': { fr: 'Chiffres.' } },
      },
      c: { minLength: 2, pattern: '^a', messages: { '*': 'Bad.' } },
      d: { minLength: 2, pattern: '^a', messages: { pattern: 'Start with a.' } },
    });
    expect(await messagesOf(schema, { a: 'x', b: 'x', c: 'x', d: 'x' }, {}, ID)).to.have.members([
      ...[
        'a: min 2',
        'Mail.',
        'Chiffres.',
        'Bad.',
        'Bad.',
        'd minimal 2 karakter.',
        'Start with a.',
      ],
    ]);
  });

  it('of the type is the only one for its value', async () => {
    const schema = { ...STRING, enum: ['a'], text: { slug: true, digits: true } };
    expect(await briefOf(schema, 5)).to.eql(['DTY-008']);
    expect(await briefOf(schema, 'A b')).to.have.members(['GEN-008', 'STR-022', 'STR-002']);
  });

  it('of a rule on an object stands on the property', async () => {
    const schema = optional(
      { password: { title: 'Password' }, confirm: { title: 'Repeat' } },
      { object: { sameAs: [{ field: 'confirm', as: 'password' }] } },
    );
    const [error] = await errorsOf(schema, { password: 'a', confirm: 'b' });
    expect(error).to.include({ field: 'confirm', code: 'VAL-GEN-014' });
    expect(error.message).to.match(/^Repeat .* Password\.$/);
  });

  it('is given once for each fault of then, contains, propertyNames and a tuple', async () => {
    const conditional = { if: object({ kind: { const: 'firm' } }), then: { required: ['vat'] } };
    expect(await briefOf(conditional, { kind: 'firm' })).to.eql(['vat GEN-001']);
    expect(await briefOf({ contains: STRING }, [1, 2])).to.eql(['GEN-017']);
    expect(await messagesOf({ contains: STRING, maxContains: 1 }, ['a', 'b'])).to.eql([
      'The value must have from 1 to 1 items of the required kind.',
    ]);
    expect(await briefOf({ propertyNames: { text: { slug: true } } }, { a: 1, B: 2 })).to.eql([
      'B GEN-017',
    ]);
    expect(await briefOf(Type.Tuple([Type.String()]), [1, 2])).to.have.members([
      'GEN-017',
      '[0] DTY-008',
    ]);
    expect(await briefOf({ prefixItems: [true], unevaluatedItems: false }, [1, 2])).to.eql([
      'GEN-017',
    ]);
    expect(await briefOf(optional({ a: false }), { a: 1 })).to.eql(['a GEN-017']);
  });

  it('is not given for 19.99 as a multiple of 0.01', async () => {
    const schema = { type: 'array', items: { multipleOf: 0.01 } };
    expect(await briefOf(schema, [19.99, 19.995, 0.07])).to.eql(['[1] NUM-011']);
  });
});

describe('a union', () => {
  const card = object({ kind: { const: 'card' }, number: { minLength: 4, title: 'Card' } }, CLOSED);
  const bank = object(
    { kind: { const: 'bank' }, number: { minLength: 8, title: 'Account' }, bic: STRING },
    CLOSED,
  );

  for (const keyword of ['anyOf', 'oneOf']) {
    it(`with ${keyword} gives the errors of the branch that was meant`, async () => {
      const schema = object({ pay: { [keyword]: [card, bank, { type: 'null' }] } });
      expect(await messagesOf(schema, { pay: { kind: 'bank', number: '12345' } })).to.eql([
        'pay.bic is required.',
        'Account must have at least 8 characters.',
      ]);
      expect(await messagesOf(schema, { pay: { kind: 'cash' } })).to.eql([
        'pay.kind must be one of "card", "bank".',
      ]);
      expect(await messagesOf(schema, { pay: 5 })).to.eql(['pay must be an object.']);
    });
  }

  it('of literals, of types or with null reads like one rule', async () => {
    const literals = Type.Union([Type.Literal('a', { title: 'A' }), Type.Literal('b')]);
    for (const value of ['c', 1]) {
      expect(await messagesOf(literals, value)).to.eql(['The value must be one of "a", "b".']);
    }
    const nullable = Type.Union([Type.Integer({ minimum: 1, title: 'Age' }), Type.Null()]);
    expect(await messagesOf(nullable, 0)).to.eql(['Age must be at least 1.']);
    expect(await briefOf(nullable, '5')).to.eql(['DTY-002']);
    expect(await briefOf(Type.Union([Type.String(), Type.Boolean()]), 1)).to.eql(['DTY-008']);
  });

  it('with no tag gives the nearest branch, or else one error', async () => {
    const anyOf = [object({ a: INTEGER }, CLOSED), object({ b: INTEGER }, CLOSED)];
    expect(await briefOf({ anyOf }, { b: 'x' })).to.eql(['b DTY-002']);
    expect(await briefOf({ anyOf }, {})).to.eql(['GEN-017']);
    expect(await briefOf({ oneOf: [INTEGER, STRING, { minimum: 0 }] }, 1)).to.eql(['GEN-017']);
  });

  it('tells unevaluatedProperties what its passing branches have seen', async () => {
    const schema = {
      anyOf: [object({ a: INTEGER }), object({ b: INTEGER })],
      unevaluatedProperties: false,
    };
    expect(await briefOf(schema, { a: 1, b: 2 })).to.eql([]);
    expect(await briefOf(schema, { a: 1, b: 'x' })).to.eql(['b GEN-017']);
  });
});
