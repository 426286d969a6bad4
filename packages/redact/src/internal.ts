// For the other @koa-lantern packages, which pin this one's exact version. No public contract.
export { TRUNCATED } from './censors.js';
export { isError, UNREADABLE } from './plain-forms.js';
export { boundaryOf, fileMark, isFilePart } from './text/multipart.js';
export { addSecretRoutes } from './redactor.js';
