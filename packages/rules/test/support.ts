import { inspect } from 'node:util';
import { expect } from 'chai';
import { checkRule } from '../dist/index.js';
import { typesForRule } from '../dist/internal.js';

const show = (value) => inspect(value, { breakLength: Infinity, depth: 1 }).slice(0, 70);

/** Each rule that `describeRule` was called for, after its code. */
export const described = new Set();

/**
 * Tests one rule. Each case has an `argument` (default `true`), the values that it `passes` and
 * `fails`, and perhaps `options`. `refuses` lists bad arguments. A value may be a function that
 * makes it.
 */
export function describeRule(code, rule, cases, refuses = [null]) {
  described.add(`${code} ${rule}`);
  const make = (value) => (typeof value === 'function' ? value() : value);

  describe(`${code} ${rule}`, () => {
    for (const { argument = true, passes = [], fails = [], options, title } of [cases].flat()) {
      it(title ?? `with ${show(argument)}`, async () => {
        const check = async (value, culture) =>
          checkRule(rule, await make(value), argument, { field: 'Field', culture, ...options });
        for (const value of passes) {
          expect(await check(value), `passes ${show(value)}`).to.eql({ valid: true, errors: [] });
          // A schema of this value's type must be allowed to have the rule.
          const made = await make(value);
          const types = made === null || made === undefined ? undefined : typesForRule(rule);
          if (types) expect(types).to.include(Array.isArray(made) ? 'array' : typeof made);
        }
        for (const value of fails) {
          const { valid, errors } = await check(value);
          expect(valid, `fails ${show(value)}`).to.equal(false);
          const [{ code: given, field, message }] = errors;
          expect(given).to.equal(code);
          expect(message)
            .to.contain(field.split('.').at(-1))
            .and.not.match(/\{\w+[|}]/);
          if (options?.culture) continue;
          const [indonesian] = (await check(value, 'id')).errors;
          expect(indonesian.message)
            .not.to.equal(message)
            .and.not.match(/\{\w+[|}]/);
        }
      });
    }

    it('has cases of both kinds, and refuses a bad argument', async () => {
      for (const kind of ['passes', 'fails']) {
        expect(
          [cases].flat().flatMap((each) => each[kind] ?? []),
          kind,
        ).not.to.have.length(0);
      }
      for (const argument of refuses) {
        const outcome = await checkRule(rule, 'x', argument).catch((error) => error);
        expect(outcome.code, show(argument)).to.equal('LANTERN_INVALID_SCHEMA');
      }
    });
  });
}
