import { takes, type Takes } from '../argument.js';
import { askWhether } from '../environment.js';
import { areEqual } from '../equality.js';
import { defineRule, type RuleFailure, type RuleGroup, type SyncTest } from '../rule.js';
import { comparable, type Comparable } from '../value/comparable.js';
import { isEmpty, isObject, memberOf } from '../value/content.js';

type Condition = { field: string; when: string } & (
  { equals: Comparable | null } | { in: readonly (Comparable | null)[] }
);
type Shape = Readonly<Record<string, Takes<unknown>>>;

const NO_OBJECT: RuleFailure = { variant: 'type' };
const variants = {
  type: { en: '{field} must be an object.', id: '{field} harus berupa objek.' },
};
const choice = takes.either(comparable, takes.oneOf(null));

function own(object: object, name: string): unknown {
  return Object.hasOwn(object, name) ? Reflect.get(object, name) : undefined;
}

/** Each entry has just the properties of one of the shapes, so that a misspelt one is noticed. */
function entries<Entry>(expected: string, ...shapes: Shape[]): Takes<readonly Entry[]> {
  const fits = (entry: object, shape: Shape): boolean =>
    Object.keys(entry).length === Object.keys(shape).length &&
    Object.entries(shape).every(([name, wanted]) => wanted.accepts(own(entry, name)));
  const namesItself = (entry: object): boolean =>
    own(entry, 'field') === (own(entry, 'when') ?? own(entry, 'as'));
  return takes.listOf(
    takes.where<Entry>(
      expected,
      (entry) =>
        isObject(entry) && shapes.some((shape) => fits(entry, shape)) && !namesItself(entry),
    ),
  );
}

function eachEntry<Entry extends { failure: RuleFailure }>(
  all: readonly Entry[],
  isBroken: (object: object, entry: Entry) => boolean,
): SyncTest {
  return {
    test: (value) =>
      isObject(value)
        ? all.filter((entry) => isBroken(value, entry)).map(({ failure }) => failure)
        : NO_OBJECT,
  };
}

export const objectRules = {
  requiredIf: defineRule({
    code: 'VAL-GEN-012',
    about:
      'While `when` has one of the values, `field` must be there and pass `value.notEmpty`. ' +
      'An absent `when` matches nothing',
    takes: entries<Condition>(
      '{ field, when, in: [values] } or { field, when, equals: value }, naming two properties',
      { field: takes.text, when: takes.text, in: takes.listOf(choice) },
      { field: takes.text, when: takes.text, equals: choice },
    ),
    message: {
      en: '{field} is required for the given {other}.',
      id: '{field} wajib diisi untuk {other} yang dipilih.',
    },
    variants,
    compile: (conditions) =>
      eachEntry(
        conditions.map((condition) => ({
          ...condition,
          matches: memberOf('in' in condition ? condition.in : [condition.equals]),
          failure: { property: condition.field, related: condition.when },
        })),
        (object, { field, when, matches }) =>
          isEmpty(own(object, field)) && matches(own(object, when)),
      ),
  }),
  requiredBy: defineRule({
    code: 'VAL-GEN-012',
    about:
      'If `field` is absent or fails `value.notEmpty`, the provider gets the whole object, and ' +
      'gives `true` if the field is required or `false` if not',
    takes: entries<{ field: string; provider: string }>('{ field, provider }', {
      field: takes.text,
      provider: takes.provider,
    }),
    message: { en: '{field} is required.', id: '{field} wajib diisi.' },
    variants,
    compile: (all) => ({
      async: true,
      providers: [...new Set(all.map(({ provider }) => provider))],
      async test(value, environment) {
        if (!isObject(value)) return NO_OBJECT;
        const missing = all.filter(({ field }) => isEmpty(own(value, field)));
        const required = await Promise.all(
          missing.map(({ provider }) => askWhether(environment, provider, value)),
        );
        return missing
          .filter((_, index) => required[index])
          .map(({ field }) => ({ property: field }));
      },
    }),
  }),
  sameAs: defineRule({
    code: 'VAL-GEN-014',
    about: 'The two properties are equal in type and content, or both are absent or `null`',
    takes: entries<{ field: string; as: string }>('{ field, as }, naming two properties', {
      field: takes.text,
      as: takes.text,
    }),
    message: { en: '{field} must match {other}.', id: '{field} harus sama dengan {other}.' },
    variants,
    compile: (pairs) =>
      eachEntry(
        pairs.map((pair) => ({ ...pair, failure: { property: pair.field, related: pair.as } })),
        (object, { field, as }) => !areEqual(own(object, field) ?? null, own(object, as) ?? null),
      ),
  }),
} satisfies RuleGroup;
