export { takes, type Takes } from './argument.js';
export type { ArgumentsOf, Catalogue, RuleKeywords, RuleName } from './catalogue.js';
export {
  checkRule,
  checkRuleSync,
  mergeResults,
  type CheckRuleOptions,
  type RuleError,
  type RuleResult,
} from './check-rule.js';
export type { EnvironmentOptions, RuleProvider, RuleEnvironment } from './environment.js';
export { uploadedFile, type UploadedFile } from './files/uploaded-file.js';
export type { Translations } from './messages.js';
export type { IpInfo } from './network/ip-info.js';
export { maxMindLookup } from './network/max-mind.js';
export type { NetworkOptions } from './network/options.js';
export { defineRule, type RuleFailure, type Rule, type Verdict, type Wording } from './rule.js';
