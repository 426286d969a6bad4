import { defineRule, takes } from '@koa-lantern/rules';
import { createValidator } from '@koa-lantern/validate';
import { expect } from 'chai';
import { briefOf, INTEGER, object, optional, STRING } from './support.js';

function refusalOf(schema, options) {
  try {
    createValidator(schema, options);
  } catch (error) {
    expect(error.code).to.equal('LANTERN_INVALID_SCHEMA');
    return error.message;
  }
  return undefined;
}

describe('a rule that names fields', () => {
  const fields = { kind: STRING, vat: STRING };
  const needsVat = (when) => ({ object: { requiredIf: [{ field: 'vat', when, equals: 'firm' }] } });

  it('is refused for a misspelt one, with the place and the choice', () => {
    expect(refusalOf(object({ buyer: optional(fields, needsVat('knid')) }))).to.equal(
      'At #/properties/buyer in the schema: "object.requiredIf" names the field "knid", which is ' +
        'not in "properties". Add it there, or use one of: kind, vat.',
    );
    for (const schema of [
      optional(fields, { object: { requiredIf: [{ field: 'knid', when: 'vat', in: [1] }] } }),
      optional(fields, { object: { requiredBy: [{ field: 'knid', provider: 'policy' }] } }),
      optional(fields, { object: { sameAs: [{ field: 'vat', as: 'knid' }] } }),
      { $ref: '#/$defs/buyer', $defs: { buyer: optional(fields) }, ...needsVat('knid') },
      { allOf: [optional(fields), needsVat('knid')] },
    ]) {
      expect(refusalOf(schema)).to.include('names the field "knid"');
    }
  });

  it('works on those of any part of the same value, and on those that are not listed', async () => {
    for (const schema of [
      needsVat('kind'),
      { allOf: [optional({ kind: STRING }), optional({ vat: STRING }, needsVat('kind'))] },
      optional({ vat: STRING }, { patternProperties: { '^k': STRING }, ...needsVat('kind') }),
      optional({ vat: STRING }, { additionalProperties: STRING, ...needsVat('kind') }),
    ]) {
      expect(await briefOf(schema, { kind: 'firm' })).to.eql(['vat GEN-012']);
    }
  });

  it('gives a missing field one error under sameAs', async () => {
    const pair = { first: STRING, again: STRING };
    const sameAs = [{ field: 'again', as: 'first' }];
    const both = object(pair, { object: { sameAs } });
    expect(await briefOf(both, { first: 'a' })).to.eql(['again GEN-001']);
    expect(await briefOf(both, { again: 'a' })).to.eql(['first GEN-001']);
    expect(await briefOf(both, { first: 'a', again: 'b' })).to.eql(['again GEN-014']);
    const loose = optional(pair, { object: { sameAs } });
    expect(await briefOf(loose, { first: 'a' })).to.eql(['again GEN-014']);
    const dependent = { ...loose, dependentRequired: { first: ['again'] } };
    expect(await briefOf(dependent, { first: 'a' })).to.eql(['again GEN-012']);
  });
});

describe('a rule of the catalogue', () => {
  const slug = { text: { slug: true } };

  it('is refused on a type that cannot pass it', () => {
    expect(refusalOf(object({ id: { ...INTEGER, ...slug } }))).to.equal(
      'At #/properties/id in the schema: "text.slug" is for the type string, which this value ' +
        'cannot have. Change the type, or use another rule.',
    );
    for (const schema of [
      { type: ['string', 'null'], number: { positive: true } },
      { type: 'array', items: STRING, ...slug },
      { ...STRING, ip: { ttl: true } },
      { ...STRING, file: { maxSize: 10 } },
      { enum: [1, 2], ...slug },
      { anyOf: [INTEGER, { type: 'null' }], ...slug },
      { allOf: [INTEGER, slug] },
      { $ref: '#/$defs/id', $defs: { id: INTEGER }, ...slug },
    ]) {
      expect(refusalOf(schema), JSON.stringify(schema)).to.include('is for the type');
    }
  });

  it('is accepted where one of the types can, and so is your own rule in its group', () => {
    const odd = defineRule({
      code: 'OWN-001',
      takes: takes.flag,
      message: { en: '{field} must be odd.' },
      compile: () => ({ test: (value) => value % 2 === 1 }),
    });
    for (const schema of [
      slug,
      { anyOf: [INTEGER, STRING], ...slug },
      { ...INTEGER, money: { positive: true }, value: { notDefault: true } },
      { ...INTEGER, text: { odd: true } },
    ]) {
      expect(refusalOf(schema, { rules: { text: { odd } } })).to.equal(undefined);
    }
  });
});

describe('a default', () => {
  it('is refused if its own schema rejects it', () => {
    expect(refusalOf(optional({ page: { ...INTEGER, minimum: 1, default: 0 } }))).to.equal(
      'At #/properties/page in the schema: The "default" breaks the rule "minimum". ' +
        'Give one that passes, or remove it.',
    );
    const $defs = { size: { ...INTEGER, default: 50 } };
    for (const [field, rule] of [
      [{ ...INTEGER, default: '1' }, '"type"'],
      [{ ...STRING, default: null }, '"type"'],
      [{ ...STRING, text: { slug: true }, default: 'No slug' }, '"text.slug"'],
      [{ ...STRING, date: { min: '2020-01-01' }, default: '2019-01-01' }, '"date.min"'],
      [{ $ref: '#/$defs/size', maximum: 10 }, '"maximum"'],
      [object({ by: STRING }, { default: {} }), '"required" at /by'],
    ]) {
      expect(refusalOf(optional({ field }, { $defs }))).to.include(`breaks the rule ${rule}.`);
    }
  });

  it('is judged with the defaults inside it, and not by advice or by the clock', async () => {
    const schema = optional({
      sort: object({ by: { ...STRING, default: 'id' } }, { default: {} }),
      note: { ...STRING, minLength: 3, severity: 'warning', default: '' },
      due: { ...STRING, date: { future: true }, default: '2001-01-01' },
    });
    const validator = createValidator(schema, { now: () => new Date('2000-01-01') });
    const { value } = await validator.validate({});
    expect(value).to.eql({ sort: { by: 'id' }, note: '', due: '2001-01-01' });
  });
});

describe('a field behind a reference', () => {
  it('is not required if it is skipped', async () => {
    const $defs = { legacy: { ...STRING, skip: true }, holder: optional({ old: { skip: true } }) };
    const direct = object({ old: { $ref: '#/$defs/legacy' }, id: INTEGER }, { $defs });
    expect(await briefOf(direct, {})).to.eql(['id GEN-001']);
    const beside = { $ref: '#/$defs/holder', required: ['old', 'id'], $defs };
    expect(await briefOf(beside, {})).to.eql(['id GEN-001']);
  });

  it('keeps the severity of its absence', async () => {
    const $defs = { note: { ...STRING, severity: { required: 'warning' } } };
    const validator = createValidator(object({ note: { $ref: '#/$defs/note' } }, { $defs }));
    const { ok, warnings } = await validator.validate({});
    expect([ok, warnings.map(({ field }) => field)]).to.eql([true, ['note']]);
  });
});
