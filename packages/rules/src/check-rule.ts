import { extendCatalogue, type Catalogue, type RuleName } from './catalogue.js';
import { appliesTo, compileRule, invalidSchema, type CompiledRule } from './compile-rule.js';
import { createEnvironment, type EnvironmentOptions } from './environment.js';
import { setupError } from './faults.js';
import { findingsOf, messageOf, type Finding } from './finding.js';
import { pickWording, unnamed, type Translations } from './messages.js';
import { checkNetworkOptions } from './network/options.js';
import type { Verdict, Wording } from './rule.js';
import { checkKeyword } from './schema/check-keyword.js';

export interface CheckRuleOptions extends EnvironmentOptions {
  /** Names the value in errors. */
  field?: string;
  /** Stands in place of the rule's message. */
  message?: string | Wording;
  /** More languages, or other words for the built-in ones. */
  translations?: Translations;
  /** Your own rules, by group. */
  rules?: Catalogue;
  /** Other rules of the same group that bear on this one, such as `{ format: 'dd/MM/yyyy' }`. */
  siblings?: Readonly<Record<string, unknown>>;
}

export interface RuleError {
  field: string;
  rule: string;
  code: string;
  message: string;
}

export interface RuleResult {
  valid: boolean;
  errors: RuleError[];
}

/** A rule of the catalogue, one of your own, or a JSON Schema keyword. */
type Name = RuleName | (string & {});

/**
 * Checks one value against one rule.
 *
 * @example
 * await checkRule('password.minDigits', 'abc1', 2, { field: 'Password', culture: 'id' });
 */
export async function checkRule(
  name: Name,
  value: unknown,
  argument: unknown = true,
  options: CheckRuleOptions = {},
): Promise<RuleResult> {
  const compiled = compileNamed(name, argument, options);
  if (!compiled?.test.async) return checkCompiled(compiled, name, value, argument, options);
  const { rule, test } = compiled;
  const verdict =
    !appliesTo(compiled, value) || (await test.test(value, createEnvironment(options)));
  return resultOf(findingsOf(name, rule, test, verdict), options);
}

/** Like `checkRule`, for the rules that need no provider, file or network. */
export function checkRuleSync(
  name: Name,
  value: unknown,
  argument: unknown = true,
  options: CheckRuleOptions = {},
): RuleResult {
  const compiled = compileNamed(name, argument, options);
  if (compiled?.test.async) {
    throw setupError('LANTERN_ASYNC_RULE', `"${name}" is asynchronous. Use await checkRule(…).`);
  }
  return checkCompiled(compiled, name, value, argument, options);
}

/** One result with the errors of all. */
export function mergeResults(...results: readonly RuleResult[]): RuleResult {
  return {
    valid: results.every(({ valid }) => valid),
    errors: results.flatMap(({ errors }) => errors),
  };
}

/** Gives `undefined` for a JSON Schema keyword. */
function compileNamed(
  name: string,
  argument: unknown,
  options: CheckRuleOptions,
): CompiledRule | undefined {
  const [, groupName, ruleName] = /^(\w+)\.(.*)$/.exec(name) ?? [];
  if (groupName === undefined || ruleName === undefined) return undefined;
  checkNetworkOptions(options.network);
  const catalogue = extendCatalogue(options.rules);
  if (!Object.hasOwn(catalogue, groupName)) {
    const known = Object.keys(catalogue).join(', ');
    throw invalidSchema(`There is no group of rules "${groupName}". Use one of: ${known}.`);
  }
  const siblings = { ...options.siblings, [ruleName]: argument };
  return compileRule(groupName, catalogue[groupName]!, ruleName, siblings);
}

function checkCompiled(
  compiled: CompiledRule | undefined,
  name: string,
  value: unknown,
  argument: unknown,
  options: CheckRuleOptions,
): RuleResult {
  if (compiled === undefined) return resultOf(checkKeyword(name, argument, value), options);
  const { rule, test } = compiled;
  const verdict = !appliesTo(compiled, value) || test.test(value, createEnvironment(options));
  return resultOf(findingsOf(name, rule, test, verdict as Verdict), options);
}

function resultOf(findings: Finding[], options: CheckRuleOptions): RuleResult {
  const { culture = 'en', translations, message } = options;
  const speaker = { culture, translations, template: message && pickWording(message, culture) };
  const errors = findings.map((finding): RuleError => {
    const field = [options.field, finding.property].filter(Boolean).join('.');
    const names = {
      field: finding.property ?? options.field ?? unnamed(culture, translations),
      other: finding.related ?? '',
    };
    const { rule, described } = finding;
    return { field, rule, code: described.code, message: messageOf(finding, names, speaker) };
  });
  return { valid: errors.length === 0, errors };
}
