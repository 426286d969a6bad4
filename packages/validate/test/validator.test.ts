import { isResult, ValidationError } from '@koa-lantern/result';
import { defineRule, takes } from '@koa-lantern/rules';
import { createValidator, withChecks } from '@koa-lantern/validate';
import { expect } from 'chai';
import Type from 'typebox';
import {
  brief,
  briefOf,
  errorsOf,
  INTEGER,
  messagesOf,
  object,
  optional,
  STRING,
} from './support.js';

const CLOSED = { additionalProperties: false };
const valueOf = (schema, value) => createValidator(schema).validateSync(value).value;
const nested = (depth, inner = '') => JSON.parse('['.repeat(depth) + inner + ']'.repeat(depth));

describe('createValidator', () => {
  it('gives a result, and converts nothing', () => {
    const validator = createValidator(object({ n: INTEGER }));
    const input = { n: 1 };
    const [good, bad] = [input, { n: '1' }].map((value) => validator.validateSync(value));
    expect([isResult(good), good.value === input, good.warnings]).to.eql([true, true, []]);
    expect(bad.error).to.be.instanceOf(ValidationError).and.include({ truncated: false });
    expect(brief(bad.error.errors)).to.eql(['n DTY-002']);
  });

  it('passes either of two closed objects, unchanged', () => {
    const schema = Type.Union([
      Type.Object({ a: Type.Integer() }, CLOSED),
      Type.Object({ b: Type.String() }, CLOSED),
    ]);
    for (const value of [{ a: 1 }, { b: '1' }])
      expect(valueOf(schema, Object.freeze(value))).to.equal(value);
  });

  it("runs the user's rules, with their codes and translations", async () => {
    const even = defineRule({
      code: 'VAL-OWN-1',
      takes: takes.flag,
      message: { en: '{field} is odd.' },
      compile: () => ({ test: (value) => value.length % 2 === 0 }),
    });
    const options = {
      rules: { text: { even }, shop: { even } },
      translations: { id: { 'shop.even': 'Ganjil.' } },
    };
    const schema = { text: { even: true, slug: true }, shop: { even: true } };
    expect(await briefOf(schema, 'ab', options)).to.eql([]);
    expect(await messagesOf(schema, 'a', options, { culture: 'id' })).to.eql([
      'Nilai is odd.',
      'Ganjil.',
    ]);
  });

  it('does not take what every object inherits for a property', async () => {
    const schema = optional(
      { toString: STRING, valueOf: { default: 1 } },
      { required: ['constructor'] },
    );
    expect(await briefOf(schema, {})).to.eql(['constructor GEN-001']);
    expect(valueOf(schema, { constructor: 1 }).valueOf).to.equal(1);
  });
});

describe('dialects and references', () => {
  it('reads draft-07', async () => {
    const schema = {
      $schema: 'http://json-schema.org/draft-07/schema#',
      definitions: { n: { $id: '#count', ...INTEGER } },
      properties: {
        pair: { items: [{ $ref: '#/definitions/n' }, { $ref: '#count' }], additionalItems: STRING },
      },
      dependencies: { a: ['b'], c: { required: ['d'] } },
    };
    expect(await briefOf(schema, { pair: [1, 2, 'x'] })).to.eql([]);
    expect(await briefOf(schema, { pair: ['x', 'x', 1], a: 1, c: 1 })).to.have.members([
      ...['pair[0] DTY-002', 'pair[1] DTY-002', 'pair[2] DTY-008', 'b GEN-012', 'd GEN-001'],
    ]);
  });

  it('follows anchors, escaped pointers, shared schemas and dynamic references', async () => {
    const money = { $id: 'https://example.com/s/money', $ref: 'base#/$defs/n' };
    const base = { $id: 'https://example.com/s/base', $defs: { n: INTEGER } };
    const schema = optional(
      {
        a: { $ref: '#n' },
        b: { $ref: '#/$defs/a~1b%20c' },
        c: { $ref: money.$id },
        d: { $dynamicRef: '#top' },
      },
      { $dynamicAnchor: 'top', $defs: { 'a/b c': { $anchor: 'n', ...INTEGER } } },
    );
    expect(
      await briefOf(schema, { a: '', b: '', c: '', d: { a: '' } }, { schemas: [money, base] }),
    ).to.eql([...['a DTY-002', 'b DTY-002', 'c DTY-002', 'd.a DTY-002']]);
  });

  it('composes validators, with their references and checks', async () => {
    const positive = withChecks(
      { $ref: '#/$defs/n', $defs: { n: INTEGER } },
      { message: 'No.', test: (n) => n > 0 },
    );
    const { schema: count } = createValidator(positive);
    const { schema: tree } = createValidator(optional({ n: count, next: { $ref: '#' } }));
    const outer = Type.Object({ a: Type.Optional(tree), b: tree, c: count });
    expect(await briefOf(outer, { a: { next: { n: 0 } }, b: { n: 'x' }, c: 1 })).to.eql([
      'b.n DTY-002',
      'a.next.n GEN-017',
    ]);
  });

  it("keeps two of TypeBox's recursive types of one name apart", async () => {
    const chain = (value) =>
      Type.Cyclic({ Node: Type.Object({ value, next: Type.Optional(Type.Ref('Node')) }) }, 'Node');
    const schema = Type.Object({ texts: chain(Type.String()), numbers: chain(Type.Number()) });
    const value = { value: 'a', next: { value: 1 } };
    expect(await briefOf(schema, { texts: value, numbers: value })).to.eql([
      'texts.next.value DTY-008',
      'numbers.value DTY-003',
    ]);
  });
});

describe('defaults', () => {
  const page = { ...INTEGER, default: 1 };

  it('are filled in at any depth, into a copy, and are never shared', () => {
    const schema = object(
      {
        rows: { items: object({ page: { $ref: '#/$defs/page' } }) },
        view: { ...object({ page, tags: { default: [] } }), default: {} },
      },
      { $defs: { page } },
    );
    const input = Object.freeze({ rows: Object.freeze([Object.freeze({}), { page: 5 }]) });
    const validator = createValidator(schema);
    const { value } = validator.validateSync(input);
    expect(value).to.eql({ rows: [{ page: 1 }, { page: 5 }], view: { page: 1, tags: [] } });
    value.view.tags.push('x');
    expect(validator.validateSync(input).value.view.tags).to.eql([]);
  });

  it('are found behind a reference that may also be null', () => {
    const $ref = '#/$defs/page';
    const schema = optional(
      { a: { $ref, nullable: true }, b: { anyOf: [{ type: 'null' }, { $ref }] } },
      { $defs: { page } },
    );
    expect(valueOf(schema, {})).to.eql({ a: 1, b: 1 });
    expect(valueOf(schema, { a: null })).to.eql({ a: null, b: 1 });
  });

  it('do not replace null', async () => {
    expect(await briefOf(object({ page }), { page: null })).to.eql(['page DTY-002']);
  });

  it("come from a union's branch if only one can be meant", () => {
    const kind = (name, more) => object({ kind: { const: name }, ...more }, CLOSED);
    const schema = { anyOf: [kind('a', { page }), kind('b', { size: page }), { type: 'null' }] };
    expect(valueOf(schema, { kind: 'b' })).to.eql({ kind: 'b', size: 1 });
    expect(valueOf({ anyOf: [optional({ page }), optional({ size: page })] }, {})).to.eql({});
  });

  it('leave a key named __proto__ a plain key', () => {
    const schema = { additionalProperties: optional({ page }), properties: { page } };
    const value = valueOf(schema, JSON.parse('{"__proto__":{"admin":true}}'));
    expect([value.page, value.admin, {}.page]).to.eql([1, undefined, undefined]);
  });
});

describe('cyclic values', () => {
  const person = optional({
    name: STRING,
    rank: { default: 0 },
    friends: { items: { $ref: '#' } },
  });

  it('are checked, and keep their cycles', async () => {
    const ada = { name: 'ada', friends: [] };
    ada.friends.push({ name: 'bob', friends: [ada] });
    const copy = valueOf(person, ada);
    expect([copy.rank, ada.rank, copy.friends[0].friends[0] === copy]).to.eql([0, undefined, true]);
    ada.friends[0].name = 5;
    expect(await briefOf(person, ada)).to.eql(['friends[0].name DTY-008']);
  });

  it('may have everyone know everyone', async () => {
    const all = Array.from({ length: 60 }, () => ({ name: 'a', friends: [] }));
    for (const one of all) one.friends.push(...all);
    expect(await briefOf(person, all[0])).to.eql([]);
    all[59].name = 5;
    expect(await errorsOf(person, all[0])).to.have.length(1);
  });
});

describe('limits', () => {
  it('lists 100 errors, or maxErrors, and says that there are more', () => {
    const schema = {
      items: { $ref: '#/$defs/row' },
      $defs: { row: optional({ n: INTEGER, next: { $ref: '#/$defs/row' } }) },
    };
    const run = (count, options) =>
      createValidator(schema, options).validateSync(
        Array(count)
          .fill()
          .map(() => ({ n: '' })),
      ).error;
    expect(
      [run(100), run(101), run(5, { maxErrors: 2 })].map((error) => [
        error.errors.length,
        error.truncated,
      ]),
    ).to.eql([
      [100, false],
      [100, true],
      [2, true],
    ]);
  });

  it('stops reading a list of 100,000 bad items', () => {
    let reads = 0;
    const item = {
      get n() {
        return (reads++, 'x');
      },
    };
    const validator = createValidator({ type: 'array', items: object({ n: INTEGER }, CLOSED) });
    expect(validator.validateSync(Array(100_000).fill(item)).error.errors).to.have.length(100);
    expect(reads).to.be.below(1000);
  });

  it('reads each of 100,000 unique items a few times only', () => {
    let reads = 0;
    const items = Array.from({ length: 100_000 }, (_, n) => ({
      get n() {
        return (reads++, n);
      },
    }));
    const validator = createValidator({ uniqueItems: true });
    expect(validator.validateSync(items).ok).to.equal(true);
    expect(reads).to.be.at.most(200_000);
    expect(brief(validator.validateSync([...items, { n: 0 }]).error.errors)).to.eql(['GEN-013']);
  });

  it('still passes a value whose failed branches had many errors', async () => {
    const schema = { anyOf: [{ items: STRING }, { items: INTEGER }], not: { items: STRING } };
    expect(await briefOf(schema, Array(500).fill(1))).to.eql([]);
    expect(await briefOf(schema, [...Array(500).fill(1), null])).not.to.eql([]);
  });

  for (const [name, schema] of Object.entries({
    'an open schema': {},
    'a recursive schema': { items: { $ref: '#' } },
    'a comparison': { uniqueItems: true },
  })) {
    it(`refuses more than 64 levels under ${name}`, async () => {
      expect(await briefOf(schema, nested(64))).to.eql([]);
      for (const depth of [65, 100_000]) {
        expect(await messagesOf(schema, nested(depth))).to.eql([
          'The value must not be nested more than 64 levels deep.',
        ]);
      }
      expect(await briefOf(schema, nested(1000), { maxDepth: 1000 })).to.eql([]);
    });
  }

  it('refuses a deep value under a closed schema by its type', async () => {
    const schema = { type: 'array', items: STRING, uniqueItems: true };
    expect(await briefOf(schema, nested(100_000))).to.eql(['[0] DTY-008']);
  });

  it('visits each level of a recursive union once', async () => {
    let runs = 0;
    const counted = defineRule({
      code: 'A',
      takes: takes.flag,
      message: { en: 'a' },
      compile: () => ({ test: () => ++runs > 0 }),
    });
    const branch = (op) =>
      object({ arg: { $ref: '#' }, op: { const: op } }, { own: { counted: true } });
    const schema = { anyOf: [branch('a'), branch('b'), INTEGER] };
    const chain = (leaf) =>
      Array(60)
        .fill()
        .reduce((arg) => ({ arg, op: 'b' }), leaf);
    const options = { rules: { own: { counted } } };
    expect(await briefOf(schema, chain(1), options)).to.eql([]);
    expect(await briefOf(schema, chain('x'), options)).to.eql([
      `${Array(60).fill('arg').join('.')} DTY-008`,
    ]);
    expect(runs).to.be.below(600);
  });
});
