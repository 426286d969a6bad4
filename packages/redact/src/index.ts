export { keepLast, keyedHash, type Censor } from './censors.js';
export type { HeaderSource, HeaderValues } from './headers.js';
export type { RedactorOptions } from './options.js';
export { createRedactor, type Redactor, type RedactTextOptions } from './redactor.js';
export { markSecret } from './follow/learn.js';
