import { inspect } from 'node:util';
import { setupError } from './faults.js';
import type { Rule, RuleGroup, Test } from './rule.js';

/** One use of a rule, with its argument checked. */
export interface CompiledRule {
  name: string;
  rule: Rule;
  test: Test;
}

/** Compiles one rule of `{ "GROUP": { "NAME": argument, … } }`. */
export function compileRule(
  groupName: string,
  group: RuleGroup,
  ruleName: string,
  siblings: Readonly<Record<string, unknown>>,
): CompiledRule {
  const name = `${groupName}.${ruleName}`;
  const rule = Object.hasOwn(group, ruleName) ? group[ruleName] : undefined;
  if (rule === undefined) {
    const known = Object.keys(group).join(', ');
    throw invalidSchema(`There is no rule "${name}". The group "${groupName}" has: ${known}.`);
  }
  const argument = siblings[ruleName];
  if (!rule.takes.accepts(argument)) {
    const shown = inspect(argument, { breakLength: Infinity, maxStringLength: 80 });
    throw invalidSchema(
      `The argument of "${name}" must be ${rule.takes.expected}, but is ${shown}.`,
    );
  }
  return { name, rule, test: rule.compile(argument, siblings) };
}

export function appliesTo({ rule }: CompiledRule, value: unknown): boolean {
  return (value !== null && value !== undefined) || rule.testsAbsent === true;
}

export function invalidSchema(message: string, options?: ErrorOptions): Error {
  return setupError('LANTERN_INVALID_SCHEMA', message, options);
}
