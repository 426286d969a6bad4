// For the other @koa-lantern packages, which pin this one's exact version. No public contract.
export { compileContentTypes, isContentTypeList, mediaType } from './content-types.js';
export type { ContentTypePattern } from './content-types.js';
export { described, descriptionsOf, type DescribedReply, type Description } from './description.js';
export { asError, lanternError } from './errors.js';
export { kindOf, mayWarn } from './fault-reports.js';
export { hasBody } from './has-body.js';
export { identityOf, isSameIdentity, read, type Identity } from './identity.js';
export { checkOptions, invalidOption, is, optionError, type Check } from './options.js';
export { isLogger, isRedactor } from './options.js';
export { parseJson } from './parse-json.js';
export { compileExclusions, compilePaths } from './path-filter.js';
export type { PathFilter, PathFilterOptions, PathPattern } from './path-filter.js';
export { checkPeer, installCommand, isMissing, loadPeer, type Peer } from './peers.js';
export { isThenable } from './thenable.js';
export { parseTraceparent } from './traceparent.js';
