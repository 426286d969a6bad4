import { createValidator, withChecks } from '@koa-lantern/validate';
import { expect } from 'chai';
import Type from 'typebox';
import { requestSchema } from '../../src/index.js';
import { ProductInput } from '../support.js';

/** The data of a valid update, or the fields of its errors. */
async function update(schema, data) {
  const result = await createValidator(requestSchema.update(schema)).validate({ data });
  return result.ok ? result.value.data : result.error.errors.map(({ field }) => field);
}

describe('requestSchema', () => {
  it('fills no default into an update, wherever it stands', async () => {
    const schema = {
      $defs: { size: { type: 'integer', default: 1 } },
      type: 'object',
      required: ['a'],
      properties: {
        a: { $ref: '#/$defs/size' },
        b: { anyOf: [{ type: 'string', default: 'x' }, { type: 'null' }] },
      },
      allOf: [{ required: ['c'], properties: { c: { default: 3 } } }],
    };
    expect(await update(schema, {})).to.deep.equal({});
    expect(await update(schema, { a: 'text' })).to.deep.equal(['data.a']);
    expect(schema.required).to.deep.equal(['a']);
  });

  it('keeps a nested value whole, also in a recursive schema', async () => {
    const members = { name: Type.String(), parent: Type.Optional(Type.Ref('Node')) };
    const cyclic = Type.Cyclic({ Node: Type.Object(members) }, 'Node');
    const plain = { required: ['name'], properties: { name: {}, parent: { $ref: '#' } } };
    for (const schema of [cyclic, plain]) {
      expect(await update(schema, {})).to.deep.equal({});
      expect(await update(schema, { parent: {} })).to.deep.equal(['data.parent.name']);
      const data = [{ operation: 'Insert', data: { name: 'a', parent: { name: 'b' } } }];
      expect(createValidator(requestSchema.batch(schema)).validateSync({ data }).ok).to.equal(true);
    }
  });

  it('wants the fields of a check together, or not at all', async () => {
    const Booking = withChecks(
      Type.Object({ start: Type.Integer(), end: Type.Integer(), note: Type.String() }),
      { fields: ['end', 'start'], message: 'No.', test: async (it) => it.end > it.start },
      { message: 'No.', test: (it) => it.note.length > 1 },
    );
    expect(await update(Booking, { note: 'a' })).to.deep.equal({ note: 'a' });
    expect(await update(Booking, { end: 1 })).to.deep.equal(['data.start']);
    expect(await update(Booking, { start: 2, end: 1 })).to.deep.equal(['data.end']);
    expect(await update(Booking, { start: 1, end: 2, note: 'a' })).to.deep.equal(['data']);
  });

  it('checks each item of a batch by its operation', () => {
    const validator = createValidator(requestSchema.batch(ProductInput));
    const data = [
      { operation: 'Insert', data: { name: 'a', price: 1 } },
      { operation: 'Update', id: 'k1', data: {} },
    ];
    const { value } = validator.validateSync({ data });
    expect(value.data.map((item) => item.data.stock)).to.deep.equal([7, undefined]);
    const { error } = validator.validateSync({ data: [{ operation: 'Delete' }] });
    expect(error.errors.map(({ field }) => field)).to.deep.equal(['data[0].id']);
  });
});
