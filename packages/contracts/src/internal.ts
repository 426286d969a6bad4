// For the other @koa-lantern packages, which pin this one's exact version. No public contract.
export { replyLanguage } from './language.js';
export { QUERY_WORDS } from './query/words.js';
