// What a value adds to the verdict on its key.
import { ABOUT_CARDS } from '../vocabulary/keys.js';
import { SIGNING_IN } from '../vocabulary/places.js';
import { ADVICE, ERROR_LISTS } from '../vocabulary/prose.js';
import { IF_RANDOM, IF_SIGNING_IN } from './keys.js';
import { isUuid, looksRandom } from './randomness.js';

const NOTHING =
  /^(?:|true|false|null|nil|none|undefined|\[\s*\]|\{\s*\}|\[(?:(?:string|number) \d+|boolean|array|object)\])$/i;
const TIMESTAMP = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{1,9})?(?:Z|[+-]\d\d:?\d\d)?$/;
const NO_SECRET = RegExp(`${NOTHING.source}|${TIMESTAMP.source}`, 'i');

/** A flag, a blank, a point in time, or what `reveal` has put in a value's place. */
export function cannotBeSecret(written: string): boolean {
  return written.length <= 40 && NO_SECRET.test(written);
}

/** As in `{ "errors": { "password": ["is too short"] } }`. */
export function isAdvice(under: string, texts: readonly unknown[]): boolean {
  return (
    ERROR_LISTS.test(under) && texts.every((text) => typeof text === 'string' && ADVICE.test(text))
  );
}

/** A reply's or an error's own code: `invalid_grant`, `VAL-GEN-002`, `OK`. */
const STATUS =
  /^(?:[a-z]+|[A-Za-z]+(?:[_./][A-Za-z-]+)+|(?:[A-Z]{2,5}-)+\d{3}|SUCCESS|ERROR|FAILED|UNAUTHENTICATED|UNAUTHORIZED|FORBIDDEN)$/;

/** Such as `GRAPHQL_VALIDATION_FAILED`, whose words need not read like words. */
const CONSTANT = /^[A-Z]+(?:_[A-Z]+)+$/;

/** For a key that is not secret by itself. `signsIn` is asked only if it matters. */
export function isSecretHere(
  verdict: number,
  key: string,
  value: string,
  signsIn?: () => boolean,
): boolean {
  if ((verdict & IF_RANDOM) === 0 || value.length < 4) return false;
  if (value.includes('://')) return /(?:ur[li]|link|hook)$/i.test(key) && hasRandomSegment(value);
  if (CONSTANT.test(value) && /code$/i.test(key)) return false;
  if (looksRandom(value)) return true;
  if ((verdict & IF_SIGNING_IN) === 0 || cannotBeSecret(value) || !signsIn?.()) return false;
  return !(/code$|^auth$/i.test(key) && STATUS.test(value));
}

function hasRandomSegment(url: string): boolean {
  const segments = url.split(/[?#]/, 1)[0]!.split('/', 16).slice(3);
  return segments.some((segment) => !isUuid(segment) && looksRandom(segment));
}

/** Whether a path, or the name of an RPC method, is about signing in. */
export function isAboutSigningIn(name: string): boolean {
  const words = name.slice(0, 512).replace(/([a-z])([A-Z])/g, '$1 $2');
  return SIGNING_IN.test(words.toLowerCase().replace(/[^a-z\d]+/g, ' '));
}

/** From which index on the arguments of such a method are secret. Mostly the first is a name. */
export function firstSecretArgument(method: string, isText: readonly boolean[]): number {
  return Number(isText.includes(true, 1) && !/pass/i.test(method));
}

/** A number under such a key is an id, even if it would do for a card. */
export function namesAnId(key: string): boolean {
  return /(?:(?:^|[^A-Za-z])[Ii][Dd]|[a-z]I[Dd])[Ss]?\]?$/.test(key) && !ABOUT_CARDS.test(key);
}
