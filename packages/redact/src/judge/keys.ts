import { isDeclared } from '../follow/memory.js';
import * as vocabulary from '../vocabulary/keys.js';
import { contains, endsIn, isLong, split, toTerm, wordsOf, type Term } from './words.js';

const CACHE_SIZE = 2000;
const CACHED_KEY_LENGTH = 64;

/** What a key says of its value, as a sum of these. */
const SECRET = 1;
const SECRET_IN_QUERY = 2;
/** Secret if the value looks random. */
export const IF_RANDOM = 4;
/** Secret also where people sign in. */
export const IF_SIGNING_IN = 8;
export const IN_HEADER_IF_RANDOM = 16;

export interface SecretKeys {
  /** A text with none of these has no secret key. */
  readonly stems: readonly string[];
  /** By the vocabulary and the options alone. */
  verdict(key: string): number;
  /** By that, or because the request's schema says so. */
  isSecret(key: string, inQuery?: boolean): boolean;
  /** Whether running text ends in a secret name of several words, such as "your API key". */
  endsInSecretName(phrase: string): boolean;
}

const ANYWHERE = vocabulary.ANYWHERE.map(toTerm);
const ENDINGS = vocabulary.ENDINGS.map(toTerm);
const QUERY_ENDINGS = vocabulary.QUERY_ENDINGS.map(toTerm);
const WEAK = vocabulary.WEAK.map(toTerm);

export function compileSecretKeys(
  keys: readonly string[],
  headers: readonly string[],
  allow: readonly string[],
): SecretKeys {
  const own = keys.map(toTerm);
  const exactNames = [...vocabulary.SECRET_NAMES, ...headers];
  const exact = new Set(exactNames.map(normalise));
  const allowed = new Set([...vocabulary.ALWAYS_ALLOWED, ...allow].map(normalise));
  const all = [...ANYWHERE, ...ENDINGS, ...WEAK, ...own, ...exactNames.map(toTerm)];
  const stems = [...new Set(all.map((term) => term.stem))];
  const telling = [...stems, ...vocabulary.WEAK_IN_HEADERS];
  const phrases = [...ANYWHERE, ...ENDINGS, ...own].filter((term) => term.words > 1);
  const cache = new Map<string, number>();

  function judge(key: string): number {
    const lower = key.toLowerCase();
    if (!telling.some((stem) => lower.includes(stem))) return 0;
    const normalised = normalise(key);
    if (allowed.has(normalised)) return 0;
    const words = split(key);
    const isOwn = own.some((term) => contains(words, term, false) || endsIn(words, term));
    return isOwn || exact.has(normalised) ? SECRET : byVocabulary(key);
  }

  function verdict(key: string): number {
    let known = cache.get(key);
    if (known !== undefined) return known;
    known = judge(key);
    if (key.length > CACHED_KEY_LENGTH) return known;
    if (cache.size >= CACHE_SIZE) cache.clear();
    // A slice would keep the whole body that it was cut from alive.
    cache.set(Buffer.from(key, 'utf16le').toString('utf16le'), known);
    return known;
  }

  return {
    stems,
    verdict,
    isSecret: (key, inQuery) => saysSecret(verdict(key), inQuery) || isDeclared(key),
    endsInSecretName(phrase) {
      const words = split(phrase);
      return phrases.some((term) => endsIn(words, term) && !allowed.has(term.letters));
    },
  };
}

export function saysSecret(verdict: number, inQuery = false): boolean {
  return (verdict & (inQuery ? SECRET | SECRET_IN_QUERY : SECRET)) !== 0;
}

function byVocabulary(key: string): number {
  if (hasSecretEnding(key.replace(vocabulary.FORM_OF_SECRET, ''))) return SECRET;
  // `token[id]` and `apiKey.value` are parts of a secret object.
  const outer = key.split(/[[.]/).slice(0, -1);
  if (outer.some(hasSecretEnding)) return SECRET;
  if (hasSecretWord(key)) {
    return isDescription(key) && !outer.some(hasSecretWord) ? IF_RANDOM : SECRET;
  }

  const words = split(key);
  if (vocabulary.HARMLESS_IN_QUERY.test(words.letters)) return 0;
  const ends = (term: Term): boolean => endsIn(words, term);
  const inQuery = QUERY_ENDINGS.some(ends) ? SECRET_IN_QUERY : 0;
  if (vocabulary.HARMLESS_WEAK.test(words.letters)) return inQuery;
  const bare = split(key.replace(vocabulary.FORM_OF_SECRET, ''));
  if (WEAK.some((term) => ends(term) || endsIn(bare, term)))
    return inQuery | IF_RANDOM | IF_SIGNING_IN;
  // `appkey`, run together.
  if (/(?:key|auth)$/.test(words.letters)) return IF_RANDOM;
  const all = wordsOf(key);
  if (isDescription(key) || vocabulary.DIGESTS.has(all.at(-1) ?? '')) return 0;
  // `tokenData`, `otpForLogin`.
  if (ENDINGS.some((term) => contains(words, term, false))) return IF_RANDOM;
  return all.some((word) => vocabulary.WEAK_IN_HEADERS.includes(word)) ? IN_HEADER_IF_RANDOM : 0;
}

function hasSecretWord(key: string): boolean {
  const { letters, boundaries } = split(key);
  const words = { boundaries, letters: letters.replace(vocabulary.LOOKALIKES, blank) };
  return ANYWHERE.some((term) => contains(words, term, isLong(term)));
}

function hasSecretEnding(key: string): boolean {
  const words = split(key);
  return (
    ENDINGS.some((term) => endsIn(words, term)) && !vocabulary.HARMLESS_PASS.test(words.letters)
  );
}

function isDescription(key: string): boolean {
  const last = wordsOf(key).findLast((word) => !vocabulary.AFTER_DESCRIPTOR.has(word)) ?? '';
  return vocabulary.DESCRIPTORS.has(last) || vocabulary.DESCRIPTORS.has(last.replace(/s$/, ''));
}

function normalise(key: string): string {
  return key.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function blank(word: string): string {
  return ' '.repeat(word.length);
}
