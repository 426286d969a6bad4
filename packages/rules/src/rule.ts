import type { Takes } from './argument.js';
import type { RuleEnvironment } from './environment.js';

/** What a message's placeholders stand for. They come from the argument, never from the value. */
export type Params = Readonly<Record<string, string | number | readonly (string | number)[]>>;

/**
 * A message by language tag. `{field}` is the field's name and `{limit}` a parameter;
 * `{limit|item|items}` is the first word if the parameter is 1, else the second.
 */
export type Wording = Readonly<Record<string, string>>;

export interface RuleFailure {
  /** One of the rule's `variants`, in place of its `message`. */
  variant?: string;
  params?: Params;
  /** For a rule on an object: the property that is at fault. */
  property?: string;
  /** Another property of that object. Its name is `{other}` in the message. */
  related?: string;
}

/** `true` and the empty list pass. */
export type Verdict = boolean | RuleFailure | readonly RuleFailure[];

interface TestDetails {
  params?: Params;
  /** The providers that it asks for, so that a missing one is known early. */
  providers?: readonly string[];
}

export interface SyncTest extends TestDetails {
  async?: false;
  test(value: unknown, environment: RuleEnvironment): Verdict;
}

/** It runs only on values that passed all other rules. What it throws is a fault of the server. */
export interface AsyncTest extends TestDetails {
  async: true;
  test(value: unknown, environment: RuleEnvironment): Verdict | Promise<Verdict>;
}

export type Test = SyncTest | AsyncTest;

/** What the catalogue says of a rule or a JSON Schema keyword. */
export interface Described {
  code: string;
  /** What passes, for the reference. */
  about?: string;
  /** It needs at least `en`. */
  message: Wording;
  variants?: Readonly<Record<string, Wording>>;
}

export interface Rule<Argument = unknown> extends Described {
  takes: Takes<Argument>;
  /** Other rules pass `null` and `undefined` unasked. */
  testsAbsent?: boolean;
  /** Runs once for each use in a schema. `siblings` are the arguments of the whole group there. */
  compile(argument: Argument, siblings: Readonly<Record<string, unknown>>): Test;
}

export type RuleGroup = Readonly<Record<string, Rule>>;

/**
 * Gives a rule its type.
 *
 * @example
 * const sku = defineRule({
 *   code: 'SHOP-001',
 *   takes: takes.flag,
 *   message: { en: '{field} must be a SKU.' },
 *   compile: () => ({ test: (value) => /^[A-Z]+-\d+$/.test(String(value)) }),
 * });
 */
export function defineRule<Argument>(rule: Rule<Argument>): Rule<Argument> {
  return rule;
}

/** A test for what `read` makes of the value. A value that it cannot read gets `unreadable`. */
export function reading<Read>(
  read: (value: unknown, environment: RuleEnvironment) => Read | undefined,
  test: (read: Read, environment: RuleEnvironment) => Verdict,
  params?: Params,
  unreadable: Verdict = false,
): SyncTest {
  return {
    params,
    test(value, environment) {
      const result = read(value, environment);
      return result === undefined ? unreadable : test(result, environment);
    },
  };
}

export function readText(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}
