import { expect } from 'chai';
import { describeRoute } from '@koa-lantern/openapi';
import { defineRule, takes } from '@koa-lantern/rules';
import { validate, withChecks } from '@koa-lantern/validate';
import Type from 'typebox';
import { bodyOf, compile, documentOf, object, published } from './support.js';

const text = { type: 'string' };
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const documentOfBodies = (bodies, options) =>
  documentOf((router) =>
    bodies.map((body, at) => router.post(`/${at}`, validate({ body }, options))),
  );

describe('a published schema', () => {
  it('is 2020-12, whatever its dialect was', async () => {
    const { schema } = await published({
      $schema: 'http://json-schema.org/draft-07/schema#',
      ...object({ pair: { type: 'array', items: [text], additionalItems: false } }),
      dependencies: { pair: ['note'] },
      nullable: true,
    });
    expect(schema).to.eql({
      type: ['object', 'null'],
      properties: { pair: { type: 'array', prefixItems: [text], items: false } },
      dependentRequired: { pair: ['note'] },
    });
  });

  it('is one component if it is recursive, however many routes use it', async () => {
    const Node = Type.Object({ name: Type.String(), children: Type.Array(Type.Ref('Node')) });
    const Tree = Type.Cyclic({ Node }, 'Node');
    const document = await documentOfBodies([Tree, Type.Object({ a: Tree, b: Tree })]);
    expect(document.components.schemas).to.have.keys('Node', 'ProblemDetails', 'FieldError');
    const accepts = compile(document, bodyOf(document.paths['/0'].post));
    expect(accepts({ name: 'a', children: [{ name: 'b', children: [] }] })).to.equal(true);
    expect(accepts({ name: 'a', children: [{ name: 1, children: [] }] })).to.equal(false);
  });

  it('is named after its route if it refers to its own root', async () => {
    const { document, schema } = await published(object({ next: { $ref: '#' } }));
    expect(schema).to.eql(ref('PostABody'));
    expect(document.components.schemas.PostABody.properties.next).to.eql(schema);
  });

  it('keeps two schemas of one name apart, and finds shared ones by $id', async () => {
    const using = (Id) => ({ $defs: { Id }, ...object({ id: { $ref: '#/$defs/Id' } }) });
    const $id = 'https://shop.example/money.json';
    const { components } = await documentOfBodies(
      [using(text), using({ type: 'integer' }), using(text), { $ref: $id }],
      { schemas: [{ $id, type: 'number' }] },
    );
    expect(components.schemas).to.deep.include({
      Id: text,
      Id2: { type: 'integer' },
      Money: { type: 'number' },
    });
    expect(components.schemas).not.to.have.property('Id3');
  });

  it('holds a repeated large part once', async () => {
    const address = object(Object.fromEntries([...'abcdefghijkl'].map((key) => [`${key}1`, text])));
    const document = await documentOf((router) => {
      router.post('/a', validate({ body: object({ address, a: text }) }));
      router.get('/a', describeRoute({ replies: { 200: { schema: object({ address }) } } }));
    });
    expect(bodyOf(document.paths['/a'].post).properties.address).to.eql(ref('Address'));
    expect(JSON.stringify(document).match(/"l1"/g)).to.have.length(1);
  });

  it("keeps properties and data that are named like koa-lantern's keywords", async () => {
    const body = object({ email: text, checks: text }, { examples: [{ email: 'a', checks: 'b' }] });
    expect((await published(body)).schema).to.eql(body);
  });

  it('has titles, and neither messages nor comments nor skipped fields', async () => {
    const name = { ...text, titles: { en: 'Name' }, messages: { '*': 'No.' }, $comment: 'Ours.' };
    const body = object({ name, old: { ...text, skip: true } }, { required: ['old'] });
    expect((await published(body)).schema).to.eql(
      object({ name: { ...text, title: 'Name' }, old: {} }),
    );
  });

  it('does not demand what is only a warning', async () => {
    const bio = { ...text, maxLength: 9, severity: { maxLength: 'info', required: 'warning' } };
    expect((await published(object({ bio }, { required: ['bio'] }))).schema).to.eql(
      object({ bio: { ...text, description: 'Advised: `maxLength` `9`.' } }),
    );
  });

  it('refuses no good value where a rule decides a condition', async () => {
    const [digits, alpha] = [{ text: { digits: true } }, { text: { alpha: true } }];
    const { document, schema } = await published(
      object({
        a: { ...text, not: digits },
        b: { ...text, oneOf: [digits, alpha] },
        c: { ...text, if: digits, then: { maxLength: 1 } },
      }),
    );
    expect(compile(document, schema)({ a: 'xy', b: 'xy', c: 'xy' })).to.equal(true);
  });
});

describe('rules in a description', () => {
  const WORDS = [
    [{ text: { digits: true } }, 'Must contain only digits. (`VAL-STR-002`)'],
    [{ text: { startsWith: '*<b>' } }, 'Must start with "\\*\\<b\\>". (`VAL-STR-003`)'],
    [{ value: { unique: 'emails' } }, 'Must not be in use already. (`VAL-GEN-005`)'],
    [{ type: 'array', value: { exactLength: 1 } }, 'Must have exactly 1 item. (`VAL-GEN-004`)'],
    [{ money: { format: 'id' } }, 'Must be an amount, written as in the culture `"id"`.'],
    [{ url: { noIpHost: false } }, 'Must be a URL whose host is an IP address.'],
    [{ image: { dimensions: { width: 8 } } }, 'Must be exactly 8 pixels wide.'],
    [{ text: { digits: true }, severity: 'warning' }, '(`VAL-STR-002`, not enforced)'],
    [{ object: { sameAs: [{ field: 'b', as: 'a' }] } }, '`b` must match `a`. (`VAL-GEN-014`)'],
    [
      { object: { requiredIf: [{ field: 'vat', when: 'kind', equals: 'firm' }] } },
      '`vat` is required when `kind` is `"firm"`.',
    ],
    [
      { description: 'A code.', text: { digits: true, noWhitespace: true } },
      'A code.\n\n- Must contain only digits. (`VAL-STR-002`)\n- Must not contain spaces',
    ],
  ];
  for (const [body, words] of WORDS) {
    it(`put ${JSON.stringify(body)} into words`, async () => {
      expect((await published(body)).schema.description).to.include(words);
    });
  }

  it('include checks and your own rules', async () => {
    const sku = defineRule({
      code: 'SHOP-001',
      about: 'A SKU of the catalogue',
      takes: takes.flag,
      message: { en: '{field} is no SKU.' },
      compile: () => ({ test: () => true }),
    });
    const body = withChecks(
      object({ sku: { shop: { sku: true } }, start: text, end: text }),
      { fields: ['end', 'start'], code: 'B-1', message: '{field} must follow {other}.', test() {} },
      { message: 'The room is taken.', test() {} },
    );
    const { schema } = await published(body, { rules: { shop: { sku } } });
    expect(schema.properties.sku).to.eql({ description: 'A SKU of the catalogue. (`SHOP-001`)' });
    expect(schema.description.split('\n')).to.eql([
      '- `end` must follow `start`. (`B-1`)',
      '- May fail with: The room is taken. (`VAL-GEN-017`)',
    ]);
  });

  it("publish no forbidden value, address list, or provider's name or data", async () => {
    const body = object({
      a: { value: { noneOf: ['hush1'], notEqual: 'hush2', forbiddenBy: 'hushList' } },
      b: { value: { allowedBy: 'hushList' }, text: { notContains: 'hush3' } },
      c: { ip: { blocklist: ['198.51.100.7'], allowlist: ['198.51.100.8'] } },
      d: { ip: { inRange: ['198.51.100.0/24'] } },
    });
    const { document } = await published(body, { providers: { hushList: ['hush4'] } });
    expect(JSON.stringify(document))
      .to.include('VAL-GEN-009')
      .and.not.match(/hush|198\.51/);
  });
});
