// For the other @koa-lantern packages, which pin this one's exact version. No public contract.
export { isHeldAround, onUnitSettled } from './unit-of-work/ambient.js';
export { isFailure, runUnit } from './unit-of-work/run.js';
export { unitEnded } from './unit-of-work/unit.js';
export { noteFailedBody } from './unit-of-work/failed-body.js';
export { statementLimit } from './unit-of-work/statement-limit.js';
