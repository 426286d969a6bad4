import { TRUNCATED } from './censors.js';
import { isSecretHeader } from './headers.js';
import {
  errorFields,
  fromPairs,
  hasMethods,
  isError,
  plainForm,
  read,
  UNREADABLE,
} from './plain-forms.js';
import type { Rules } from './rules.js';
import { isLogin, isValueKey, mayNamePair, namesNextItem } from './secret-keys.js';
import { redactText } from './text/redact-text.js';

/** Characters of keys and text in one value, and in each error in it. Every item counts as 8 more. */
const MAX_SIZE = 1_000_000;
const MAX_ERROR_SIZE = 24_000;
/** Of one text in an error, so that a huge message leaves room for the stack and the cause. */
const MAX_ERROR_TEXT = 6000;
const ITEM_SIZE = 8;
const MAX_DEPTH = 64;
/** The shortest text that has one of the built-in shapes and may stand as a key. */
const SHORTEST_SECRET_KEY = 12;

/** What the keys of an object are, going by the key that it stands under. */
type Role = 'fields' | 'headers' | 'query';

/** Makes one masked, JSON-safe copy of bounded size. It never throws and never changes its input. */
export function redactValue(rules: Rules, value: unknown): unknown {
  if (typeof value !== 'string' || value.length > MAX_SIZE / 2) {
    return new ValueWalker(rules).copy(value);
  }
  try {
    return redactText(rules, value);
  } catch {
    return UNREADABLE;
  }
}

class ValueWalker {
  readonly #rules: Rules;
  readonly #ancestors: object[] = [];
  #room = MAX_SIZE;
  #maxText = MAX_SIZE;

  constructor(rules: Rules) {
    this.#rules = rules;
  }

  copy(value: unknown, under = ''): unknown {
    this.#room -= ITEM_SIZE;
    try {
      switch (typeof value) {
        case 'string':
          return this.#text(value);
        case 'number':
          return this.#number(value);
        case 'bigint':
        case 'symbol':
          return this.#text(value.toString());
        case 'function':
          return undefined;
        case 'object':
          return value === null ? null : this.#object(value, under);
        default:
          return value;
      }
    } catch {
      return UNREADABLE;
    }
  }

  #text(text: string): string {
    const limit = Math.max(0, Math.min(this.#room, this.#maxText));
    this.#room -= Math.min(text.length, limit);
    if (text.length <= limit) return redactText(this.#rules, text);
    const start = text.slice(0, limit).replace(/[\ud800-\udbff]$/, '');
    return redactText(this.#rules, start, { cut: true }) + TRUNCATED;
  }

  #number(value: number): number | string {
    if (value < 1e12 && this.#rules.userPatterns.length === 0) return value;
    const masked = redactText(this.#rules, String(value));
    return masked === String(value) ? value : masked;
  }

  #object(value: object, under: string): unknown {
    const ancestors = this.#ancestors;
    if (ancestors.includes(value)) return '[Circular]';
    if (ancestors.length >= MAX_DEPTH) return TRUNCATED;
    ancestors.push(value);
    try {
      if (Array.isArray(value)) return this.#list(value, under);
      // Most objects are plain, and to rule out all other kinds takes several calls into Node.
      if (Object.getPrototypeOf(value) === Object.prototype && !hasMethods(value)) {
        return this.#fields(value, roleOf(under));
      }
      if (isError(value)) return this.#error(value);
      const plain = plainForm(value);
      if (plain === value) return this.#fields(value, roleOf(under));
      return this.copy(plain, value instanceof URLSearchParams ? 'query' : under);
    } finally {
      ancestors.pop();
    }
  }

  #error(error: Error): unknown {
    const room = this.#room;
    const maxText = this.#maxText;
    const allowance = (this.#room = Math.min(room, MAX_ERROR_SIZE));
    this.#maxText = MAX_ERROR_TEXT;
    try {
      return this.#fields(errorFields(error), 'fields');
    } finally {
      this.#room = room - (allowance - this.#room);
      this.#maxText = maxText;
    }
  }

  #list(items: unknown[], under: string): unknown {
    const pairs = roleOf(under) === 'headers' ? headerPairs(items, under) : undefined;
    if (pairs !== undefined) return this.#fields(fromPairs(pairs), 'headers');
    const copy: unknown[] = [];
    const isInner = Array.isArray(this.#ancestors.at(-2));
    let secretAs: string | undefined;
    for (let index = 0; index < items.length; index++) {
      if (this.#room <= 0) return [...copy, TRUNCATED];
      const item = items[index];
      copy.push(secretAs === undefined ? this.copy(item) : this.#censor(item, secretAs));
      const names =
        secretAs === undefined && namesNextItem(this.#rules.keys, item, isInner && index === 0);
      secretAs = names ? (item as string) : undefined;
    }
    return copy;
  }

  #fields(source: object, role: Role): Record<string, unknown> {
    const rules = this.#rules;
    const keys = Object.keys(source);
    const copy: Record<string, unknown> = {};
    let pairName: string | undefined;
    for (const key of keys) {
      if (this.#room <= 0) return { ...copy, [TRUNCATED]: true };
      const value = read(source, key);
      if (value === undefined) continue;

      let secretAs: string | undefined;
      if (
        role === 'headers' ? isSecretHeader(rules, key) : rules.keys.isSecret(key, role === 'query')
      ) {
        secretAs = key;
      } else if (
        isLogin(key, value) ||
        (key === 'code' && read(source, 'grant_type') === 'authorization_code')
      ) {
        secretAs = key;
      } else if (isValueKey(key)) {
        secretAs = (pairName ??= this.#secretName(source, keys)) || undefined;
      }
      const name = this.#key(key);
      // In an HTTP client's error, `params` beside `url` is the query.
      const under = key === 'params' && 'url' in source ? 'query' : key;
      const masked =
        secretAs === undefined ? this.copy(value, under) : this.#censor(value, secretAs);
      if (name !== '__proto__') copy[name] = masked;
      else Object.defineProperty(copy, name, { value: masked, enumerable: true, writable: true });
    }
    return copy;
  }

  #key(key: string): string {
    if (key.length >= SHORTEST_SECRET_KEY || this.#rules.userPatterns.length > 0) {
      return this.#text(key);
    }
    this.#room -= key.length;
    return key;
  }

  /** The name of a `{ name: 'password', value }` pair if it is secret, else the empty string. */
  #secretName(source: object, keys: string[]): string {
    const names = keys.filter(mayNamePair).map((key) => read(source, key));
    const isSecret = (name: unknown): name is string =>
      typeof name === 'string' && this.#rules.keys.isSecret(name);
    return names.find(isSecret) ?? '';
  }

  #censor(value: unknown, key: string): string {
    this.#room -= ITEM_SIZE;
    try {
      const isScalar = typeof value !== 'object' && typeof value !== 'function';
      return this.#rules.censor(isScalar ? String(value) : '', key);
    } catch {
      return UNREADABLE;
    }
  }
}

function roleOf(key: string): Role {
  if (key.length < 2) return 'fields';
  if (/headers$/i.test(key)) return 'headers';
  return /^(?:query(?:Param\w+)?|searchParams|qs)$/.test(key) ? 'query' : 'fields';
}

/** Headers as fetch takes them, `[[name, value]]`, or as Node's `rawHeaders`, `[name, value]`. */
function headerPairs(items: unknown[], under: string): unknown[][] | undefined {
  if (/raw/i.test(under)) {
    return items.flatMap((name, index) => (index % 2 === 0 ? [[name, items[index + 1]]] : []));
  }
  const isPair = (item: unknown): item is unknown[] => Array.isArray(item) && item.length === 2;
  return items.length > 0 && items.every(isPair) ? items : undefined;
}
