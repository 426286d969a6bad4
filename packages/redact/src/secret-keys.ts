import { testAt } from './patterns/value-pattern.js';

/** Secret wherever the word stands in a key. */
const ANYWHERE = [
  ...['pass word', 'passwd', 'pwd', 'pass phrase'],
  ...['secret', 'credential', 'authorization', 'authorisation'],
];
/** Longer words that only start like one of those. */
const LOOKALIKES = /secretar|secretion|secretive|secretly|passwordless/g;

/** Secret when a key ends in it. */
const ENDINGS = [
  ...['token', 'access tokens', 'refresh tokens', 'signature', 'cookie', 'cookies'],
  ...['api key', 'api keys', 'access key', 'private key', 'session id', 'sessid'],
  ...['otp', 'totp', 'otp code', 'pin', 'pin code', 'ssn', 'iban'],
  ...['card number', 'pan', 'cvv', 'cvc', 'password confirmation'],
  ...['pass', 'pass code', 'card no', 'social security number', 'saml response', 'code verifier'],
  ...['account', 'application', 'auth', 'encryption', 'master', 'session', 'signing'].map(
    (kind) => `${kind} key`,
  ),
  ...['security', 'verification', 'mfa', 'recovery', 'backup'].map((kind) => `${kind} code`),
  ...['recovery codes', 'backup codes'],
];
/** A pass that is no password. */
const HARMLESS_PASS = /(?:boarding|season|render)pass$/;
/** After one of those endings, a word that only says how the secret is written: `privateKeyPem`. */
const FORM_OF_SECRET = /(?:value|string|pem|base64|hex)$/i;

/** In a URL's query, also secret when a key ends in it… */
const QUERY_ENDINGS = ['code', 'key', 'sig', 'auth'];
/** …except after a word that says what kind of code or key it is. */
const HARMLESS_IN_QUERY =
  /(?:(?:country|currency|lang|language|locale|region|state|area|zip|post|postal|status|error|product|item)code|(?:sort|cache|partition|idempotency)key)$/;

/** Whole names that carry credentials and have none of the words. */
const SECRET_NAMES = [
  ...['authentication', 'x-auth', 'ocp-apim-subscription-key', 'x-functions-key'],
  // The one header that a browser lets a page set on a WebSocket, so tokens travel in it.
  'sec-websocket-protocol',
];
const ALWAYS_ALLOWED = ['access-control-allow-credentials'];

/** Shorter names need a word boundary on both sides: `japan` is no `pan`. */
const RUNS_TOGETHER_FROM = 5;
const CACHE_SIZE = 2000;
const CACHED_KEY_LENGTH = 64;

type Verdict = 'secret' | 'secret-in-query' | 'plain';

interface Term {
  /** Its letters, run together. */
  letters: string;
  /** One of its words, which every key that matches contains. */
  stem: string;
  words: number;
}

/** A key's letters in lower case, and the offsets in them at which a word starts or ends. */
interface Words {
  letters: string;
  boundaries: Set<number>;
}

export interface SecretKeys {
  /** A text with none of these has no secret key. */
  readonly stems: readonly string[];
  isSecret(key: string, inQuery?: boolean): boolean;
  /** Whether running text ends in a secret name of several words, such as "your API key". */
  endsInSecretName(phrase: string): boolean;
}

export function compileSecretKeys(
  keys: readonly string[],
  headers: readonly string[],
  allow: readonly string[],
): SecretKeys {
  const anywhere = ANYWHERE.map(toTerm);
  const endings = ENDINGS.map(toTerm);
  const queryEndings = QUERY_ENDINGS.map(toTerm);
  const own = keys.map(toTerm);
  const exactNames = [...SECRET_NAMES, ...headers];
  const exact = new Set(exactNames.map(normalise));
  const allowed = new Set([...ALWAYS_ALLOWED, ...allow].map(normalise));
  const all = [...anywhere, ...endings, ...queryEndings, ...own, ...exactNames.map(toTerm)];
  const stems = [...new Set(all.map((term) => term.stem))];
  const phrases = [...anywhere, ...endings, ...own].filter((term) => term.words > 1);
  const cache = new Map<string, Verdict>();

  function hasSecretEnding(key: string): boolean {
    const words = split(key);
    return endings.some((term) => endsIn(words, term)) && !HARMLESS_PASS.test(words.letters);
  }

  function judge(key: string): Verdict {
    const lower = key.toLowerCase();
    if (!stems.some((stem) => lower.includes(stem))) return 'plain';
    const normalised = normalise(key);
    if (allowed.has(normalised)) return 'plain';
    if (exact.has(normalised)) return 'secret';

    const words = split(key);
    const suspects = { ...words, letters: words.letters.replace(LOOKALIKES, blank) };
    if (anywhere.some((term) => contains(suspects, term, isLong(term)))) return 'secret';
    if (own.some((term) => contains(words, term, false) || endsIn(words, term))) return 'secret';
    if (hasSecretEnding(key.replace(FORM_OF_SECRET, ''))) return 'secret';
    // `token[id]` and `apiKey.value` are parts of a secret object.
    if (key.split(/[[.]/).slice(0, -1).some(hasSecretEnding)) return 'secret';
    const inQuery = queryEndings.some((term) => endsIn(words, term));
    return inQuery && !HARMLESS_IN_QUERY.test(words.letters) ? 'secret-in-query' : 'plain';
  }

  return {
    stems,
    isSecret(key, inQuery = false) {
      let verdict = cache.get(key);
      if (verdict === undefined) {
        verdict = judge(key);
        if (key.length <= CACHED_KEY_LENGTH) {
          if (cache.size >= CACHE_SIZE) cache.clear();
          // A slice would keep the whole body that it was cut from alive.
          cache.set(Buffer.from(key, 'utf16le').toString('utf16le'), verdict);
        }
      }
      return verdict === 'secret' || (inQuery && verdict === 'secret-in-query');
    },
    endsInSecretName(phrase) {
      const words = split(phrase);
      return phrases.some((term) => endsIn(words, term) && !allowed.has(term.letters));
    },
  };
}

const WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}\p{Lm}\p{Lt}\p{M}]+/gu;

function wordsOf(key: string): string[] {
  return (key.match(WORD) ?? []).map((word) => word.toLowerCase());
}

function split(key: string): Words {
  let letters = '';
  const boundaries = new Set([0]);
  for (const word of wordsOf(key)) boundaries.add((letters += word).length);
  return { letters, boundaries };
}

const SHARED_STEMS = ['card', 'pass', 'key', 'code', 'saml', 'social'];

function toTerm(name: string): Term {
  const words = wordsOf(name);
  // Few and rare stems keep most texts on the fast path: "card" is rarer than "number".
  const stem =
    words.find((word) => SHARED_STEMS.includes(word)) ??
    words.reduce((longest, word) => (word.length > longest.length ? word : longest), '');
  return { letters: words.join(''), stem, words: words.length };
}

function normalise(key: string): string {
  return key.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function blank(word: string): string {
  return ' '.repeat(word.length);
}

function isLong(term: Term): boolean {
  return term.letters.length >= RUNS_TOGETHER_FROM;
}

function contains({ letters, boundaries }: Words, term: Term, insideWords: boolean): boolean {
  for (let at = -1; (at = letters.indexOf(term.letters, at + 1)) !== -1;) {
    if (insideWords || (boundaries.has(at) && boundaries.has(at + term.letters.length)))
      return true;
  }
  return false;
}

function endsIn({ letters, boundaries }: Words, term: Term): boolean {
  return (
    letters.endsWith(term.letters) &&
    (isLong(term) || boundaries.has(letters.length - term.letters.length))
  );
}

/** The keys of a `{ "name": "password", "value": … }` pair. */
export const NAME_KEYS = 'name|key|field|header|path|param|parameter|attribute|property';
const NAME_KEY = new RegExp(`(?:${NAME_KEYS})$`, 'i');
const VALUE_KEY = /values?$/i;
const ITEM_NAME = /^[\w.[\]-]{1,64}$/;
export const VALUE_STEM = 'value';

export function isNameKey(key: string): boolean {
  return NAME_KEY.test(key);
}

/** In an object, `type` can name a pair too. In XML it names a data type, such as `xs:token`. */
export function mayNamePair(key: string): boolean {
  return key === 'type' || isNameKey(key);
}

/** Whether a list's item makes the next one secret: `['--token', …]` or `[['token', …]]`. */
export function namesNextItem(keys: SecretKeys, item: unknown, startsInnerList: boolean): boolean {
  if (typeof item !== 'string' || !(startsInnerList || item.startsWith('--'))) return false;
  return ITEM_NAME.test(item) && keys.isSecret(item);
}

export function isValueKey(key: string): boolean {
  return key.length >= VALUE_STEM.length && VALUE_KEY.test(key);
}

const LOGIN = /[^\s"':]{0,256}:(?!\/\/)/y;
const BEFORE_LOGIN = /["']?\s{0,8}[:=]\s{0,8}["']/y;

/** `auth` often only names a scheme, but Node's HTTP options give it `user:password`. */
export function isLogin(key: string, value: unknown, at = 0): boolean {
  return key === 'auth' && typeof value === 'string' && testAt(LOGIN, value, at);
}

/** The same, for a key that ends at `keyEnd` of a text. */
export function startsLogin(key: string, text: string, keyEnd: number): boolean {
  return (
    key === 'auth' &&
    testAt(BEFORE_LOGIN, text, keyEnd) &&
    isLogin(key, text, BEFORE_LOGIN.lastIndex)
  );
}
