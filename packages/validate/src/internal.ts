// For the other @koa-lantern packages, which pin this one's exact version. No public contract.
export { documentFor } from './document.js';
export { isFormats } from './formats.js';
export { isSchema, vocabularyOf } from './options.js';
export { severityOf, usesOf, type Use } from './engine/use.js';
export { SOFTENABLE } from './engine/wire.js';
export { OWN_KEYWORDS } from './schema/check-node.js';
export {
  escapeToken,
  COMPOSERS,
  isObject,
  mapSubschemas,
  reachable,
  type SchemaDocument,
  type SchemaNode,
  type Subschema,
} from './schema/node.js';
export { isStandardSchema } from './standard/contract.js';
