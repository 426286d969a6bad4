import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import { CATALOGUE, KEYWORDS } from '../dist/internal.js';
import { described } from './support.js';

// Fills `described` from second copies of the groups' files, whose suites are left out: mocha runs
// those from the files themselves, perhaps in another process.
const { describe } = globalThis;
globalThis.describe = () => {};
try {
  for (const name of readdirSync(new URL('groups', import.meta.url))) {
    if (name.endsWith('.test.ts')) await import(`./groups/${name}?described`);
  }
} finally {
  globalThis.describe = describe;
}

const RULES = Object.entries(CATALOGUE).flatMap(([group, rules]) =>
  Object.entries(rules).map(([name, rule]) => [`${group}.${name}`, rule]),
);

describe('the catalogue', () => {
  it('has every message in both languages, with the field and the same parameters', () => {
    const names = (text) => [...new Set(text.match(/(?<=\{)\w+/g))].sort();
    for (const [name, rule] of [...RULES, ...Object.entries(KEYWORDS)]) {
      for (const { en, id } of [rule.message, ...Object.values(rule.variants ?? {})]) {
        expect(names(en), name).to.include('field').and.eql(names(id));
        expect(id, name).not.to.equal(en);
      }
    }
  });

  it('has passing and failing cases for every rule, under its code', () => {
    const untested = RULES.filter(([name, { code }]) => !described.has(`${code} ${name}`));
    expect(untested.map(([name]) => name)).to.eql([]);
  });
});
