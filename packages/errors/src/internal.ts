// For the other @koa-lantern packages, which pin this one's exact version. No public contract.
export type { ErrorFormatter, FormattedError } from './formats.js';
export type { Problem } from './problem.js';
export { replyWithError, setErrorFormatter } from './reply.js';
