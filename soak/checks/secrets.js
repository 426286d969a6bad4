import { CARD, SECRET_PREFIX } from '../identity.js';

/** How each token of the gateway begins. */
const TOKEN = Buffer.from('{"alg":"HS256"}').toString('base64url');
/** Starts only, since a cut body or a parser's message may hold just a part of a secret. */
const PLANTED = new RegExp(`${SECRET_PREFIX.slice(0, 6)}|${TOKEN}|${CARD.slice(0, 14)}`, 'i');

export function secretFaults(text) {
  const at = text.search(PLANTED);
  if (at < 0) return [];
  return [`a secret in ${JSON.stringify(text.slice(Math.max(0, at - 120), at + 60))}`];
}
