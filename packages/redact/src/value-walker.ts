import { TRUNCATED } from './censors.js';
import { dropBoundValues } from './database-errors.js';
import { findFollowed } from './follow/find.js';
import { learn, learnWithin } from './follow/learn.js';
import { isLeftOut, isSecretHeader } from './headers.js';
import {
  isNothing,
  isRandomUnder,
  secretKeyOf,
  signInMethodOf,
  type Parent,
} from './judge/members.js';
import { namesNextItem } from './judge/pairs.js';
import { firstSecretArgument, namesAnId } from './judge/values.js';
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
import type { TextDetails } from './text/passage.js';
import { redactText } from './text/redact-text.js';
import { RPC_ARGUMENTS } from './vocabulary/places.js';

/** Characters of keys and text in one value, and in each error in it. Every item counts as 8 more. */
const MAX_SIZE = 1_000_000;
const MAX_ERROR_SIZE = 24_000;
/** Of one text in an error, so that a huge message leaves room for the stack and the cause. */
const MAX_ERROR_TEXT = 6000;
const ITEM_SIZE = 8;
const MAX_DEPTH = 64;
/** The shortest text that has one of the built-in shapes and may stand as a key. */
const SHORTEST_SECRET_KEY = 12;

const KEY: TextDetails = { isKey: true };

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
          return this.#isId(value, under) ? value : this.#text(value);
        case 'number':
          return this.#number(value, under);
        case 'bigint':
          return this.copy(String(value), under);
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

  #text(text: string, details?: TextDetails): string {
    const limit = Math.max(0, Math.min(this.#room, this.#maxText));
    this.#room -= Math.min(text.length, limit);
    if (text.length <= limit) return redactText(this.#rules, text, details);
    const start = text.slice(0, limit).replace(/[\ud800-\udbff]$/, '');
    return redactText(this.#rules, start, { cut: true }) + TRUNCATED;
  }

  /** Of the built-in shapes, only a card's is all digits. */
  #isId(text: string, under: string): boolean {
    if (text.length < 13 || text.length > 19 || this.#rules.userPatterns.length > 0) return false;
    return /^\d+$/.test(text) && namesAnId(under) && findFollowed(this.#rules, text).length === 0;
  }

  #number(value: number, under: string): number | string {
    if (value < 1e5 && this.#rules.userPatterns.length === 0) return value;
    if (this.#isId(String(value), under)) return value;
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
        return this.#fields(value, under);
      }
      if (isError(value)) return this.#error(value);
      const plain = plainForm(value);
      if (plain === value) return this.#fields(value, under);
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
      return this.#fields(
        dropBoundValues(errorFields(error), () => this.#rules.censor('', undefined)),
        '',
      );
    } finally {
      this.#room = room - (allowance - this.#room);
      this.#maxText = maxText;
    }
  }

  /** The items from `firstSecret` on are the arguments of a call that signs in. */
  #list(items: unknown[], under: string, firstSecret = Infinity): unknown {
    const pairs = roleOf(under) === 'headers' ? headerPairs(items, under) : undefined;
    if (pairs !== undefined) return this.#fields(fromPairs(pairs), 'headers');
    const copy: unknown[] = [];
    const isInner = Array.isArray(this.#ancestors.at(-2));
    let secretAs: string | undefined;
    for (let index = 0; index < items.length; index++) {
      if (this.#room <= 0) return [...copy, TRUNCATED];
      const item = items[index];
      const isArgument = index >= firstSecret && typeof item !== 'object';
      if (isArgument || isRandomUnder(this.#rules.keys, under, item)) secretAs ??= under;
      const isShown = secretAs === undefined || isNothing(item);
      copy.push(
        isShown
          ? this.copy(item, typeof item === 'object' ? '' : under)
          : this.#censor(item, secretAs!),
      );
      const names =
        secretAs === undefined && namesNextItem(this.#rules.keys, item, isInner && index === 0);
      secretAs = names ? (item as string) : undefined;
    }
    return copy;
  }

  #fields(source: object, under: string): Record<string, unknown> {
    const rules = this.#rules;
    const keys = Object.keys(source);
    const copy: Record<string, unknown> = {};
    const role = roleOf(under);
    const parent: Parent = { source, keys, under, isQuery: role === 'query' };
    for (const key of keys) {
      if (this.#room <= 0) return { ...copy, [TRUNCATED]: true };
      const value = read(source, key);
      if (value === undefined) continue;

      const isHeader = role === 'headers' && typeof value === 'string';
      const secretAs =
        isHeader && isSecretHeader(rules.keys.verdict(key), key, value)
          ? key
          : secretKeyOf(rules.keys, parent, key, value);
      const name = this.#key(key);
      let masked: unknown;
      if (secretAs !== undefined) masked = this.#censor(value, secretAs);
      else if (role === 'headers' && isLeftOut(rules, key))
        masked = this.#censor(value, key, false);
      else masked = this.#member(source, key, value);
      if (name !== '__proto__') copy[name] = masked;
      else Object.defineProperty(copy, name, { value: masked, enumerable: true, writable: true });
    }
    return copy;
  }

  #key(key: string): string {
    if (key.length >= SHORTEST_SECRET_KEY || this.#rules.userPatterns.length > 0) {
      return this.#text(key, KEY);
    }
    this.#room -= key.length;
    return key;
  }

  #member(source: object, key: string, value: unknown): unknown {
    if (!RPC_ARGUMENTS.has(key)) return this.copy(value, key);
    const method = Array.isArray(value) ? signInMethodOf(source) : undefined;
    // In an HTTP client's error, `params` beside `url` is the query.
    if (method === undefined)
      return this.copy(value, key === 'params' && 'url' in source ? 'query' : key);
    const items = value as unknown[];
    return this.#list(
      items,
      key,
      firstSecretArgument(
        method,
        items.map((item) => typeof item === 'string'),
      ),
    );
  }

  #censor(value: unknown, key: string, follows = this.#rules.follows): string {
    this.#room -= ITEM_SIZE;
    try {
      const isScalar = typeof value !== 'object' && typeof value !== 'function';
      if (follows && isScalar) learn(String(value), key);
      else if (follows) learnWithin(this.#rules.keys, value as object, key);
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
