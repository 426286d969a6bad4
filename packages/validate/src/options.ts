import type { Catalogue, EnvironmentOptions, Translations } from '@koa-lantern/rules';
import { checkNetworkOptions, extendCatalogue } from '@koa-lantern/rules/internal';
import { checkOptions, invalidOption, is, type Check } from '@koa-lantern/shared';
import { compileFormats, isFormats, type FormatOption } from './formats.js';
import { isReservedKeyword, isRuleName } from './schema/check-node.js';
import { isObject, type Vocabulary } from './schema/node.js';
import { isStandardSchema } from './standard/contract.js';

export interface ValidatorOptions extends Pick<
  EnvironmentOptions,
  'providers' | 'now' | 'network'
> {
  /** Your own rules, by group. */
  rules?: Catalogue;
  /** More languages, or other words for the built-in ones. */
  translations?: Translations;
  /**
   * More formats, by name. `true` ignores one, and `{ '*': true }` all that are unknown.
   * The latter also gives a warning, and no error, for a bad default or a keyword of another type.
   */
  formats?: Readonly<Record<string, FormatOption>>;
  /** Schemas that a `$ref` may name by their `$id`. */
  schemas?: readonly object[];
  /** How many errors, and how many warnings, are listed. Default: 100. */
  maxErrors?: number;
  /** How deep a value may be nested. Default: 64. */
  maxDepth?: number;
  /** How many asynchronous checks one input may need. Default: 1000. */
  maxChecks?: number;
  /** How many of them run at a time. Default: 8. */
  maxConcurrency?: number;
  /** The time limit for all of them together. Default: 5000. */
  timeoutMs?: number;
}

type Limit = 'maxErrors' | 'maxDepth' | 'maxChecks' | 'maxConcurrency' | 'timeoutMs';

/** The options, checked and with their defaults. */
export interface Settings
  extends Vocabulary, Required<Pick<ValidatorOptions, Limit | 'translations'>> {
  environment: Pick<EnvironmentOptions, 'providers' | 'now' | 'network'>;
}

/** One of ArkType is a function. */
export const isSchema = is.check('a schema', (value) => isObject(value) || isStandardSchema(value));

const mapOf = (expected: string, accepts: (value: unknown) => boolean): Check =>
  is.check(expected, (value) => isObject(value) && Object.values(value).every(accepts));

const CHECKS: Record<keyof ValidatorOptions, Check> = {
  providers: mapOf(
    'functions, lists or Sets by name',
    (each) => typeof each === 'function' || Array.isArray(each) || each instanceof Set,
  ),
  formats: isFormats,
  now: is.function,
  network: is.object,
  rules: mapOf('rules by group: { GROUP: { NAME: defineRule(…) } }', isObject),
  translations: mapOf(
    'messages by language and rule, such as { fr: { required: "…" } }',
    mapOf('', is.text.accepts).accepts,
  ),
  schemas: is.listOf(
    is.check('a schema with an "$id"', (each) => isObject(each) && is.text.accepts(each.$id)),
  ),
  maxErrors: is.integer(1, 10_000),
  // Ajv recurses, and must stay within the stack.
  maxDepth: is.integer(1, 1000),
  maxChecks: is.integer(1),
  maxConcurrency: is.integer(1),
  timeoutMs: is.integer(1, 2 ** 31 - 1),
};

export function vocabularyOf({
  rules,
  formats,
  schemas = [],
}: Pick<ValidatorOptions, 'rules' | 'formats' | 'schemas'> = {}): Vocabulary {
  return { catalogue: extendCatalogue(rules), formats: compileFormats(formats), schemas };
}

export function compileSettings(
  owner: string,
  options: ValidatorOptions,
  moreChecks?: Record<string, Check>,
): Settings {
  checkOptions(owner, options, { ...CHECKS, ...moreChecks });
  const { providers, now, network, rules, translations = {} } = options;
  checkNetworkOptions(network);
  const reserved = Object.keys(rules ?? {}).find(isReservedKeyword);
  if (reserved !== undefined) {
    throw invalidOption(owner, 'rules', 'groups whose names are not keywords already', reserved);
  }
  const vocabulary = vocabularyOf(options);
  for (const [tag, messages] of Object.entries(translations)) {
    const unknown = Object.keys(messages).find(
      (key) => !isRuleName(key, vocabulary) || key === 'format',
    );
    if (unknown === undefined) continue;
    throw invalidOption(owner, `translations.${tag}`, 'messages by the names of rules', unknown);
  }
  return {
    ...vocabulary,
    translations,
    environment: { providers, now, network },
    maxErrors: options.maxErrors ?? 100,
    maxDepth: options.maxDepth ?? 64,
    maxChecks: options.maxChecks ?? 1000,
    maxConcurrency: options.maxConcurrency ?? 8,
    timeoutMs: options.timeoutMs ?? 5000,
  };
}
