import { createValidator } from '@koa-lantern/validate';
import { expect } from 'chai';
import Type from 'typebox';
import { briefOf, INTEGER, object, STRING } from './support.js';

const $defs = { pet: object({ name: STRING }), n: { $dynamicAnchor: 'n', ...INTEGER } };
const pet = { $ref: '#/$defs/pet' };
const at = (time) => `2024-01-01T${time}`;
const UUID = '3fa85f64-5717-4562-b3fc-2c963f66afa6';

const CASES = [
  [
    "a key with a line break in TypeBox's Record",
    Type.Record(Type.String(), Type.Integer()),
    [{ 'a\nb': 1 }],
    [{ 'a\nb': 'x' }],
  ],
  ['nullable beside allOf', { $defs, nullable: true, allOf: [pet] }, [null, { name: '' }], [{}, 1]],
  ['nullable beside $ref', { $defs, nullable: true, type: 'object', ...pet }, [null], [{}]],
  [
    'exclusive limits as flags',
    { minimum: 0, exclusiveMinimum: true, maximum: 2, exclusiveMaximum: false },
    [1, 2],
    [0, 3],
  ],
  ['needless escapes in a pattern', { pattern: String.raw`^\d\-\_$` }, ['1-_'], ['1']],
  [
    'a $dynamicRef to $defs',
    { $defs, ...object({ k: { $dynamicRef: '#n' } }) },
    [{ k: 1 }],
    [{ k: { k: 1 } }],
  ],
  [
    'date-time',
    { format: 'date-time' },
    [at('10:00:00.5+07:00'), '2024-01-01 10:00:00z'],
    [at('10:00:00+07'), at('24:59:00+01:00'), '2024-01-01\n10:00:00Z'],
  ],
  ['time', { format: 'time' }, ['23:59:60Z'], ['10:00:00+07', '10:00:60Z']],
  ['uuid', { format: 'uuid' }, [UUID], [`urn:uuid:${UUID}`]],
  ['int64', { format: 'int64' }, [2 ** 62], [1e30, 1.5]],
];

describe('validate: schemas as tools write them', () => {
  for (const [name, schema, good, bad] of CASES) {
    it(`reads ${name}`, async () => {
      for (const value of good) expect(await briefOf(schema, value)).to.eql([]);
      for (const value of bad) expect(await briefOf(schema, value)).to.have.length(1);
    });
  }

  it('refuses a pattern that needs the u flag and is wrong with it', () => {
    expect(() => createValidator({ pattern: String.raw`\p{L}\_` })).to.throw('Invalid escape');
  });
});
