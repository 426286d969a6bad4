import { expect } from 'chai';

/** Compares real output with the manual's, where a text that ends in `…` stands for any id. */
export function expectAsShown(real, shown) {
  const withIds = Object.entries(shown).map(([key, value]) => {
    if (typeof value !== 'string' || !value.endsWith('…')) return [key, value];
    expect(real[key], key).to.match(/^[\da-f-]{36}$/);
    return [key, real[key]];
  });
  expect(real).to.eql(Object.fromEntries(withIds));
}
