import { createSlot } from '@koa-lantern/context/internal';

/** The language of the envelope, for a store's messages where the context has no culture. */
export const replyLanguage = createSlot<string>('reply-language.v1');
