export type { ContentTypePattern, PathFilterOptions, PathPattern } from '@koa-lantern/shared';
export {
  addLogFields,
  bindContext,
  currentContext,
  requireContext,
  runWithContext,
  type ContextInit,
} from './ambient.js';
export { onRequestEnd, requestContext, type RequestOutcome } from './middleware.js';
export type { ContextUser, LogFields, RequestContext } from './request-context.js';
export { captureContext, type ContextSnapshot } from './snapshot.js';
