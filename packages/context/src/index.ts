export {
  addLogFields,
  bindContext,
  currentContext,
  requireContext,
  runWithContext,
  type ContextInit,
} from './ambient.js';
export type { ContentTypePattern } from './content-types.js';
export { onRequestEnd, requestContext, type RequestOutcome } from './middleware.js';
export type { PathFilterOptions, PathPattern } from './path-filter.js';
export type { ContextUser, LogFields, RequestContext } from './request-context.js';
export { captureContext, type ContextSnapshot } from './snapshot.js';
