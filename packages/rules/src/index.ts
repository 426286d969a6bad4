export { takes, type Takes } from './argument.js';
export type { ArgumentsOf, Catalogue, RuleKeywords, RuleName } from './catalogue.js';
export {
  checkRule,
  checkRuleSync,
  mergeResults,
  type CheckOptions,
  type RuleError,
  type RuleResult,
} from './check-rule.js';
export type { EnvironmentOptions, Provider, RuleEnvironment } from './environment.js';
export { uploadedFile, type UploadedFile } from './files/uploaded-file.js';
export type { Translations } from './messages.js';
export type { IpInfo } from './network/ip-info.js';
export { maxMindLookup } from './network/max-mind.js';
export type { NetworkOptions } from './network/options.js';
export { defineRule, type Failure, type Rule, type Verdict, type Wording } from './rule.js';
