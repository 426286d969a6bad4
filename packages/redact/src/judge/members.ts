import { read } from '../plain-forms.js';
import { JWK_PRIVATE } from '../vocabulary/keys.js';
import type { SecretKeys } from './keys.js';
import { isLogin, isValueKey, mayNamePair } from './pairs.js';
import { cannotBeSecret, isAboutSigningIn, isAdvice, isSecretHere } from './values.js';

/** An object that is being copied. */
export interface Parent {
  readonly source: object;
  readonly keys: readonly string[];
  /** The key that it stands under. */
  readonly under: string;
  readonly isQuery: boolean;
  /** The names that it may have as a `{ name, value }` pair, once they have been read. */
  names?: string[];
}

/** The key by which a member of an object is secret, if it is. */
export function secretKeyOf(
  keys: SecretKeys,
  parent: Parent,
  key: string,
  value: unknown,
): string | undefined {
  const name = suspectKeyOf(keys, parent, key, value);
  return name === undefined || isNothing(value) ? undefined : name;
}

function suspectKeyOf(
  keys: SecretKeys,
  parent: Parent,
  key: string,
  value: unknown,
): string | undefined {
  const { source } = parent;
  if (keys.isSecret(key, parent.isQuery)) {
    return isAdvice(parent.under, Array.isArray(value) ? value.slice(0, 64) : [value])
      ? undefined
      : key;
  }
  if (
    isLogin(key, value) ||
    (key === 'code' && read(source, 'grant_type') === 'authorization_code')
  )
    return key;
  if (key.length <= 3 && JWK_PRIVATE.has(key) && read(source, 'kty') !== undefined) return key;
  if (isRandomUnder(keys, key, value)) {
    const isObjectKey = /^key$/i.test(key) && parent.keys.some((each) => /^bucket/i.test(each));
    return isObjectKey ? undefined : key;
  }
  if (!isValueKey(key)) return undefined;
  parent.names ??= parent.keys
    .filter(mayNamePair)
    .map((each) => read(source, each))
    .filter((name) => typeof name === 'string')
    .slice(0, 16);
  return parent.names.find((name) => keys.isSecret(name) || isRandomUnder(keys, name, value));
}

export function isRandomUnder(keys: SecretKeys, key: string, value: unknown): boolean {
  return typeof value === 'string' && isSecretHere(keys.verdict(key), key, value);
}

export function isNothing(value: unknown): boolean {
  if (typeof value === 'string') return cannotBeSecret(value);
  return (
    value === null || typeof value === 'boolean' || (Array.isArray(value) && value.length === 0)
  );
}

/** The method of an RPC call that is about signing in. */
export function signInMethodOf(call: object): string | undefined {
  const method = read(call, 'method');
  return typeof method === 'string' && isAboutSigningIn(method) ? method : undefined;
}
