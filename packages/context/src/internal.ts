// For the other @koa-lantern packages, which pin this one's exact version. No public contract.
export { compileContentTypes, isContentTypeList, mediaType } from './content-types.js';
export { asError, lanternError } from './errors.js';
export type { Exchange } from './exchange.js';
export { currentFrame, runInFrame, type Frame } from './frame.js';
export { hasBody } from './has-body.js';
export { traceIdOf, wellFormedId } from './ids.js';
export { contextMiddleware, exchangeOf } from './middleware.js';
export { checkOptions, invalidOption, is, optionError, type Check } from './options.js';
export { compileExclusions, compilePaths, type PathFilter } from './path-filter.js';
export { createSlot, type Slot } from './slot.js';
export { isThenable } from './thenable.js';
export {
  AROUND,
  traceOn,
  traces,
  traceSlot,
  type Surroundable,
  type TraceIds,
} from './trace-hooks.js';
export { described, descriptionsOf, type DescribedReply, type Description } from './description.js';
export { identityOf, isSameIdentity, read, type Identity } from './identity.js';
export { SCOPE_SLOT } from './scope-slot.js';
export { checkPeer, installCommand, isMissing, loadPeer, type Peer } from './peers.js';
