import { testAt } from '../patterns/value-pattern.js';
import type { SecretKeys } from './keys.js';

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
