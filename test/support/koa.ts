import { isBefore } from './versions.js';

/** `npm run test:with` runs the tests on Koa 2. */
export const IS_KOA_2 = isBefore('koa', '3.0.0');

/** Koa 2 takes a Blob, a web stream and a Response for JSON, so their tests are skipped there. */
export const itSends = (kind) =>
  IS_KOA_2 && /^(?:a )?(?:blob|web stream|response)$/i.test(kind) ? it.skip : it;

/**
 * Koa 2 leaves a reply open when its stream breaks. Gives the signal of a client that then gives up,
 * and on Koa 3 none.
 */
export function givingUpOn(stream) {
  if (!IS_KOA_2) return undefined;
  const leaving = new AbortController();
  stream.once('close', () => leaving.abort());
  return leaving.signal;
}
