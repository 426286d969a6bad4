import { expect } from 'chai';
import { checkRule } from '../../dist/index.js';
import { describeRule } from '../support.js';

const NO_OBJECTS = ['text', 1, []];
const vat = { field: 'vat', when: 'kind' };
const confirm = { field: 'confirm', as: 'password' };

describeRule(
  'VAL-GEN-012',
  'object.requiredIf',
  [
    {
      argument: [{ ...vat, in: ['company'] }],
      passes: [{ kind: 'person' }, {}, { kind: 'company', vat: 'X1' }, { kind: 'company', vat: 0 }],
      fails: [
        { kind: 'company' },
        ...[null, '', ' ', []].map((empty) => ({ kind: 'company', vat: empty })),
        ...NO_OBJECTS,
      ],
    },
    { argument: [{ ...vat, equals: false }], passes: [{ kind: 0 }, {}], fails: [{ kind: false }] },
    { argument: [{ ...vat, equals: null }], passes: [{}], fails: [{ kind: null }] },
    {
      title: 'reads own properties only',
      argument: [{ field: 'constructor', when: 'kind', equals: 'company' }],
      passes: [Object.create({ kind: 'company' })],
      fails: [{ kind: 'company' }, Object.assign(Object.create(null), { kind: 'company' })],
    },
  ],
  [
    [],
    [vat],
    [null],
    { ...vat, equals: 1 },
    [{ ...vat, in: [] }],
    [{ ...vat, in: 'company' }],
    [{ ...vat, in: [1], equals: 1 }],
    [{ ...vat, equal: 1 }],
    [{ field: 'a', when: 'a', equals: 1 }],
  ],
);
describeRule(
  'VAL-GEN-012',
  'object.requiredBy',
  {
    argument: [{ field: 'vat', provider: 'needsVat' }],
    options: { providers: { needsVat: async ({ kind }) => kind === 'company' } },
    passes: [{ kind: 'person' }, { kind: 'company', vat: 'X1' }, null],
    fails: [{ kind: 'company' }, { kind: 'company', vat: '' }, ...NO_OBJECTS],
  },
  [[{ field: 'vat' }], [{ field: 'vat', provider: () => true }], 'needsVat'],
);
describeRule(
  'VAL-GEN-014',
  'object.sameAs',
  {
    argument: [confirm],
    passes: [
      { password: 'a', confirm: 'a' },
      { password: { a: 1, b: 2 }, confirm: { b: 2, a: 1 } },
      { confirm: null },
      {},
    ],
    fails: [
      { password: 'a', confirm: 'b' },
      { password: 'a', confirm: 'A' },
      { password: 1, confirm: '1' },
      { password: 'a' },
      { confirm: 'a' },
      Object.assign(Object.create({ confirm: 'a' }), { password: 'a' }),
      ...NO_OBJECTS,
    ],
  },
  [confirm, [{ field: 'a', as: 'a' }], [{ field: 'a' }], [{ ...confirm, extra: 1 }]],
);

describe('object rules', () => {
  it('give one error for each broken entry, naming both properties', async () => {
    const pairs = [confirm, { field: 'b', as: 'a' }, { field: 'email2', as: 'email' }];
    const { errors } = await checkRule('object.sameAs', { password: 'x', email: 'y' }, pairs);
    expect(errors.map(({ field, message }) => [field, message])).to.eql([
      ['confirm', 'confirm must match password.'],
      ['email2', 'email2 must match email.'],
    ]);
  });

  it('ask a provider only about fields that are missing', async () => {
    const asked = [];
    const answer = (name, required) => () => asked.push(name) > 0 && required;
    const providers = { a: answer('a', true), b: answer('b', false), c: answer('c', true) };
    const argument = ['a', 'b', 'c'].map((name) => ({ field: name, provider: name }));
    const { errors } = await checkRule('object.requiredBy', { a: 1 }, argument, { providers });
    expect(asked).to.eql(['b', 'c']);
    expect(errors.map(({ field }) => field)).to.eql(['c']);
  });

  it("let a provider's fault through", async () => {
    const down = new Error('The database is down.');
    const outcome = await checkRule('object.requiredBy', {}, [{ field: 'a', provider: 'p' }], {
      providers: { p: () => Promise.reject(down) },
    }).catch((error) => error);
    expect(outcome).to.equal(down);
  });
});
