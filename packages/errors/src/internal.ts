// For the other @koa-lantern packages, which pin this one's exact version. No public contract.
export { answeringErrors, answersErrors } from './error-handler.js';
export { FORMATTERS, type FormattedError } from './formats.js';
export type { Problem } from './problem.js';
export { redactReply } from './redact-reply.js';
export { policyOf, problemFor, replyWithError, setErrorFormatter } from './reply.js';
