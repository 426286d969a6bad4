// For the other @koa-lantern packages, which pin this one's exact version. No public contract.
export { CATALOGUE, extendCatalogue } from './catalogue.js';
export { compileRule, invalidSchema, type CompiledRule } from './compile-rule.js';
export { createEnvironment } from './environment.js';
export { findingsOf, messageOf, type Finding } from './finding.js';
export { inCulture, LANGUAGES, pickWording, unnamed } from './messages.js';
export { checkNetworkOptions } from './network/options.js';
export { checkAgainstMetaSchema, createAjv } from './schema/ajv.js';
export { builtInFormats } from './schema/formats.js';
export { compileExactKeyword } from './schema/exact-keywords.js';
export {
  allowedParams,
  findingOfError,
  formatFinding,
  keywordFinding,
  typeFinding,
} from './schema/keyword-findings.js';
export { KEYWORDS } from './schema/keywords.js';
export { compilePattern } from './schema/pattern.js';
export { isObject } from './value/content.js';
export { typesForRule } from './value-types.js';
