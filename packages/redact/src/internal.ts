// For the other @koa-lantern packages, which pin this one's exact version. No public contract.
export { TRUNCATED } from './censors.js';
export { isError, UNREADABLE } from './plain-forms.js';
export { boundaryOf, fileMark, isFilePart } from './text/multipart.js';
export { addSecretRoutes, followAgain, followerOf, forPrograms } from './redactor.js';
export {
  declareKeys,
  ignoringLearned,
  learnedCount,
  learning,
  withMemoryOf,
  type Memory,
} from './follow/memory.js';
export type { Follower } from './redactor.js';
export { SHORTEST } from './follow/secret-set.js';
