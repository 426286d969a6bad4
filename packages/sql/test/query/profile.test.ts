import { expect } from 'chai';
import { categories, PRODUCTS, productsWith } from './shop.js';

const field = (extra) => ({ fields: { ...PRODUCTS.fields, extra } });
const relation = (options, name = 'other') => ({
  relations: { [name]: { profile: categories, from: 'categoryId', ...options } },
});

describe('defineQueryProfile', () => {
  for (const [options, message] of [
    [{ table: undefined }, '"table" must be'],
    [{ filters: [] }, 'no option "filters"'],
    [{ select: [] }, 'at least one field'],
    [{ sort: ['typo'] }, '"sort" must be among the fields'],
    [{ key: 'stock' }, 'must not be nullable'],
    [{ search: ['price'] }, 'only text can be searched'],
    [{ group: ['cost'] }, '"select" must list it'],
    [{ write: ['shop'] }, '"write" must not list it'],
    [{ softDelete: 'cost' }, 'a boolean or a nullable timestamp'],
    [{ cursorSecret: 'short' }, 'at least 32 characters'],
    [{ limits: { maxPageSize: 0 } }, '"maxPageSize" must be'],
    [{ limits: { defaultPageSize: 500 } }, 'above maxPageSize'],
    [field('string'), '"type" must be'],
    [field('enum'), 'an enum needs "values"'],
    [field({ type: 'text', column: 'name' }), 'the same column'],
    [relation({ profile: {} }), 'made by defineQueryProfile()'],
    [relation({ to: 'title' }), 'but "to" is text'],
    [relation({ include: true }, 'name'), 'would replace the field'],
    [relation({}, 'a.b'), 'letters, digits and _'],
  ]) {
    it(`refuses at creation: ${message}`, () => {
      expect(() => productsWith(options))
        .to.throw(TypeError, message)
        .with.property('code', 'LANTERN_INVALID_OPTION');
    });
  }
});
