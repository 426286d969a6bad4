// Compares real output with the manual's, where a text that ends in `…` stands for any id.
import { expect } from 'chai';

const isId = (value) => typeof value === 'string' && value.endsWith('…');
const isRecord = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

export function expectAsShown(real, shown) {
  const withIds = Object.entries(shown).map(([key, value]) => {
    if (!isId(value)) return [key, value];
    expect(real[key], key).to.match(/^[\da-f-]{36}$/);
    return [key, real[key]];
  });
  expect(real).to.eql(Object.fromEntries(withIds));
}

/** For output that the manual shortens: it may have more fields than are shown, at any depth. */
export function expectShownFields(real, shown) {
  expect(Object.keys(shown)).not.to.have.length(0);
  for (const [key, value] of Object.entries(shown)) {
    if (isRecord(value)) expectShownFields(real[key], value);
    else expectAsShown({ [key]: real[key] }, { [key]: value });
  }
}
