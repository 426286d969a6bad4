import { expect } from 'chai';
import fc from 'fast-check';
import { check } from '../../../test/support/property.js';
import { createCache } from '../src/cache.js';
import { compileMatcher } from '../src/matcher.js';

describe('matching', () => {
  it('gives any text a supported tag that it does not refuse, or none', () => {
    const supported = ['en', 'en-GB', 'zh-Hant', 'id-ID'];
    const match = compileMatcher(supported);
    const piece = fc.constantFrom(
      ...'en zh id und GB Hant u x 419 - - _ , , ; ;q=0 ;q=0.5 * "'.split(' '),
    );
    const text = fc.string({
      unit: fc.oneof({ arbitrary: piece, weight: 9 }, fc.string({ unit: 'binary' })),
    });
    return check(
      fc.property(text, (wanted) => {
        const { culture, refused } = match(wanted);
        expect([undefined, ...supported]).to.include(culture);
        expect(refused).not.to.include(culture);
      }),
      3000,
    );
  });

  it('remembers no more than its cap', () =>
    check(
      fc.property(fc.uniqueArray(fc.string(), { minLength: 4 }), (keys) => {
        const cache = createCache(3);
        for (const key of keys) cache(key, () => undefined);
        for (const key of keys.slice(-3)) expect(cache(key, () => 'new')).to.equal(undefined);
        expect(cache(keys.at(-4), () => 'new')).to.equal('new');
      }),
    ));
});
