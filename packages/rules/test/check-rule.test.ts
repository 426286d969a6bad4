import { expect } from 'chai';
import { startNode } from '../../../test/support/process.js';
import { checkRule, checkRuleSync, defineRule, mergeResults, takes } from '../dist/index.js';

const messageOf = (...args) => checkRuleSync(...args).errors[0].message;

describe('checkRule', () => {
  it('gives the field, the rule, its code and a message', async () => {
    expect(await checkRule('minLength', 'a', 2, { field: 'Name' })).to.eql({
      valid: false,
      errors: [
        {
          field: 'Name',
          rule: 'minLength',
          code: 'VAL-GEN-002',
          message: 'Name must have at least 2 characters.',
        },
      ],
    });
    expect(messageOf('minLength', '', 1)).to.equal('The value must have at least 1 character.');
    expect(messageOf('minLength', '', 1, { culture: 'id-ID' })).to.equal(
      'Nilai minimal 1 karakter.',
    );
  });

  it('falls back for each message: to the parent language, then to English', () => {
    const translations = {
      fr: { minLength: '{field} : au moins {limit}.', unnamed: 'La valeur' },
      'fr-CA': { maxLength: '{field} : au plus {limit}.' },
    };
    const options = { culture: 'fr-CA', translations };
    expect(messageOf('minLength', '', 1, options)).to.equal('La valeur : au moins 1.');
    expect(messageOf('maxLength', 'a', 0, options)).to.equal('La valeur : au plus 0.');
    expect(messageOf('minimum', 0, 1, options)).to.equal('La valeur must be at least 1.');
    expect(messageOf('minimum', 0, 1, { culture: 'constructor' })).to.match(/^The value must/);
  });

  it("keeps the caller's message, and reads no placeholder in a name", () => {
    const options = { culture: 'id', field: '{limit} $&', message: '{field} < {limit}' };
    expect(messageOf('minimum', 0, 1, options)).to.equal('{limit} $& < 1');
  });

  it("runs a rule of the user's, with its own code", () => {
    const prefix = defineRule({
      code: 'SHOP-001',
      takes: takes.text,
      message: { en: '{field} needs {start}.' },
      compile: (start) => ({ params: { start }, test: (value) => value.startsWith(start) }),
    });
    const options = { rules: { shop: { prefix } }, culture: 'id', field: 'SKU' };
    expect(checkRuleSync('shop.prefix', 'A-1', 'A', options).valid).to.equal(true);
    expect(checkRuleSync('shop.prefix', 'B-1', 'A', options).errors[0]).to.include({
      code: 'SHOP-001',
      message: 'SKU needs A.',
    });
    expect(() =>
      checkRuleSync('text.slug', 'a', true, { rules: { text: { slug: prefix } } }),
    ).to.throw(/is built in/);
    expect(() => checkRuleSync('a.b', 'a', true, { rules: { a: { b: {} } } })).to.throw(
      /needs "code"/,
    );
  });

  it('merges results', () => {
    const [good, bad] = [1, -1].map((n) => checkRuleSync('number.positive', n));
    expect(mergeResults(good, good)).to.eql({ valid: true, errors: [] });
    expect(mergeResults(bad, good, bad)).to.eql({
      valid: false,
      errors: [...bad.errors, ...bad.errors],
    });
  });

  for (const [name, hint] of [
    ['slug', /There is no rule "slug".*"text.slug"/],
    ['text.slugs', /The group "text" has: .*slug/],
    ['txt.slug', /no group of rules "txt"/],
    ['text.constructor', /There is no rule/],
    ['value.unique', /asynchronous. Use await checkRule/],
  ]) {
    it(`says what to do about ${name}`, () => {
      expect(() => checkRuleSync(name, 'a', 'taken')).to.throw(hint);
    });
  }

  it('compares cyclic and very deep values without throwing', () => {
    const cyclic = () => ((list) => (list.push(list), list))([]);
    const deep = () => JSON.parse('['.repeat(20_000) + ']'.repeat(20_000));
    expect(checkRuleSync('uniqueItems', [cyclic(), cyclic()]).valid).to.equal(false);
    expect(checkRuleSync('const', deep(), [[]]).valid).to.equal(false);
  });

  it('loads neither Ajv nor any large data until a rule needs it', async () => {
    const script = `
      import { createRequire } from 'node:module';
      import { checkRuleSync } from '@koa-lantern/rules';
      checkRuleSync('text.slug', 'a');
      const loaded = Object.keys(createRequire(import.meta.url).cache);
      console.log(JSON.stringify(loaded.filter((path) => /ajv|phone|zxcvbn|disposable/.test(path))));`;
    const node = startNode(['--input-type=module', '-e', script]);
    await node.exited;
    expect(node.lines()).to.eql([[]]);
  });
});
