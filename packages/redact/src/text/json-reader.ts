import { IF_RANDOM } from '../judge/keys.js';
import { isNameKey, isValueKey, mayNamePair, namesNextItem, startsLogin } from '../judge/pairs.js';
import { testAt } from '../patterns/value-pattern.js';
import type { LeadHits } from '../rules.js';
import { JWK_PRIVATE } from '../vocabulary/keys.js';
import { RPC_ARGUMENTS } from '../vocabulary/places.js';
import { backslashes, decode, decodeKey } from './encodings.js';
import { endOfString, type Token } from './json-tokens.js';
import {
  holdsAdvice,
  isNumericId,
  isWeakSecret,
  perform,
  secretArguments,
  weakSecrets,
  type Task,
} from './json-values.js';
import type { Passage } from './passage.js';

interface Container {
  parent: Container | undefined;
  depth: number;
  isObject: boolean;
  /** No member has ended yet. */
  isEmpty: boolean;
  /** The current member: its key with the quotes, and where its value starts. */
  keyStart: number;
  keyEnd: number;
  valueStart: number;
  secretKey: string | undefined;
  isPairValue: boolean;
  /** For `{ "name": "password", "value": … }`, whose members come in any order. */
  pairValues: Token[] | undefined;
  pairName: string | undefined;
  hasPlainName: boolean;
  /** A name that makes the value secret only if that looks random. */
  weakName?: string;
  /** For an RPC call: where the keys of its method and of its arguments end. */
  methodAt?: number;
  argumentsAt?: number;
}

type Expected = 'value' | 'first-value' | 'key' | 'first-key' | 'colon' | 'comma';

const [QUOTE, COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [
  34, 44, 58, 91, 93, 123, 125,
];
/** Deeper JSON is read as plain text, or its open brackets would fill the memory. */
const MAX_DEPTH = 1000;
/** In `{"password":"a"}b"}` the secret goes on, and `config["secret"] = …` holds a key. */
const NOT_AFTER_JSON = /\w|\s{0,8}=/y;
const ANOTHER_ITEM = /\s{0,256},\s{0,256}\S/y;
const LITERAL = /-?\d[\d.eE+-]*|true|false|null|(?:-|tr?u?|fa?l?s?|nu?l?)$/y;

/**
 * Masks one JSON object or list, or the start of one that the text's end cuts off, so that it
 * stays JSON. It changes nothing unless the syntax is right: faulty JSON is read as plain text.
 */
export class JsonReader {
  /** Where reading stopped: after the JSON, or at its fault. */
  position: number;
  readonly #passage: Passage;
  readonly #text: string;
  readonly #hits: LeadHits;
  readonly #tasks: Task[] = [];
  #nextHit: number;
  #container: Container | undefined;
  /** Members that are open and will or may be masked: reading cannot stop inside them. */
  #openSecrets = 0;
  #openPairs = 0;

  constructor(passage: Passage, start: number, hits: LeadHits, nextHit: number) {
    this.position = start;
    this.#passage = passage;
    this.#text = passage.text;
    this.#hits = hits;
    this.#nextHit = nextHit;
  }

  /** Whether it was JSON. */
  read(): boolean {
    if (!this.#parse()) return false;
    for (const task of this.#tasks) perform(this.#passage, task);
    return true;
  }

  #parse(): boolean {
    const text = this.#text;
    let expected: Expected = 'value';
    let index = this.position;
    while (index < text.length) {
      const char = text.charCodeAt(index);
      const container = this.#container;
      if (char <= 32) {
        index++;
        continue;
      }
      this.position = index;
      if (expected === 'colon') {
        if (char !== COLON) return false;
        if (this.#nothingLeft()) return this.#stopAt(text.length);
        expected = 'value';
        index++;
      } else if (char === CLOSE_OBJECT || char === CLOSE_LIST) {
        if (expected === 'key' || expected === 'value') return false;
        if (container?.isObject !== (char === CLOSE_OBJECT)) return false;
        this.#close(container, true);
        this.#endValue(++index);
        if (container.parent === undefined) {
          return !testAt(NOT_AFTER_JSON, text, index) && this.#stopAt(index);
        }
        expected = 'comma';
      } else if (expected === 'comma') {
        if (char !== COMMA) return false;
        expected = container!.isObject ? 'key' : 'value';
        index++;
      } else if (expected === 'key' || expected === 'first-key') {
        if (char !== QUOTE) return false;
        index = this.#readKey(container!, index);
        expected = 'colon';
      } else {
        if (container) container.valueStart = index;
        if (char === OPEN_OBJECT || char === OPEN_LIST) {
          if (container?.depth === MAX_DEPTH) return false;
          this.#open(char === OPEN_OBJECT);
          expected = char === OPEN_OBJECT ? 'first-key' : 'first-value';
          index++;
        } else {
          if (char !== QUOTE && !testAt(LITERAL, text, index)) return false;
          index = this.#readScalar(
            index,
            char === QUOTE ? endOfString(text, index) : LITERAL.lastIndex,
          );
          expected = 'comma';
        }
      }
    }
    while (this.#container) {
      this.#close(this.#container, false);
      this.#endValue(text.length);
    }
    return this.#stopAt(text.length);
  }

  #stopAt(position: number): true {
    this.position = position;
    return true;
  }

  #nothingLeft(): boolean {
    const settled = this.#openSecrets + this.#openPairs === 0;
    return settled && this.#nextHit >= this.#hits.starts.length && !this.#passage.job.thorough;
  }

  /** Whether the token that ends here needs a look. */
  #takeHits(end: number): boolean {
    const first = this.#nextHit;
    while (this.#nextHit < this.#hits.starts.length && this.#hits.starts[this.#nextHit]! < end) {
      this.#nextHit++;
    }
    return this.#openSecrets === 0 && (this.#nextHit > first || this.#passage.job.thorough);
  }

  #readKey(container: Container, start: number): number {
    const end = endOfString(this.#text, start);
    if (this.#takeHits(end)) {
      const { rules, secretVariables, isCodeGrant, hasJwk } = this.#passage.job;
      const key = this.#stringAt(start, end);
      if (
        (rules.keys.isSecret(key) &&
          !holdsAdvice(this.#text, this.#keyOf(container.parent), end)) ||
        (hasJwk && JWK_PRIVATE.has(key)) ||
        secretVariables?.has(key) ||
        startsLogin(key, this.#text, end) ||
        (isCodeGrant && key === 'code')
      ) {
        container.secretKey = key;
        this.#openSecrets++;
      } else if (isValueKey(key)) {
        container.isPairValue = true;
        container.hasPlainName ||= isNameKey(this.#keyOf(container));
        this.#watchPair(container);
      }
      if (container.secretKey === undefined) {
        for (const task of weakSecrets(this.#passage, key, end)) this.#tasks.push(task);
      }
      if (key === 'method') container.methodAt = end;
      else if (RPC_ARGUMENTS.has(key)) container.argumentsAt = end;
      // A key can be a secret itself. None of the built-in shapes fits in a short word.
      const isShortWord = end - start < 14 && /^\w*$/.test(key);
      if (!isShortWord || rules.userPatterns.length > 0) this.#tasks.push({ start, end });
    }
    container.keyStart = start;
    container.keyEnd = end;
    return end;
  }

  #readScalar(start: number, end: number): number {
    const container = this.#container!;
    const startsInnerList = container.isEmpty && container.parent?.isObject === false;
    const hasHits = this.#takeHits(end);
    this.#endValue(end);
    if (!hasHits) return end;

    const owner = container.isObject ? container : container.parent;
    if (isNumericId(this.#passage, this.#keyOf(owner), { start, end })) return end;
    this.#tasks.push({ start, end });
    const { keys } = this.#passage.job.rules;
    if (container.isObject) {
      const name = mayNamePair(this.#keyOf(container)) ? this.#stringAt(start, end) : undefined;
      if (name !== undefined && keys.isSecret(name)) {
        container.pairName = name;
        this.#watchPair(container);
      } else if (name !== undefined && keys.verdict(name) & IF_RANDOM) {
        container.weakName = name;
      }
    } else if (testAt(ANOTHER_ITEM, this.#text, end)) {
      const item = this.#text.slice(start + 1, end - 1);
      if (namesNextItem(keys, item, startsInnerList)) {
        container.secretKey = item;
        this.#openSecrets++;
      }
    }
    return end;
  }

  #keyOf(container: Container | undefined): string {
    const { keyStart = 0, keyEnd = 0 } = container ?? {};
    return keyEnd > keyStart ? this.#stringAt(keyStart, keyEnd) : '';
  }

  #stringAt(start: number, end: number): string {
    return decodeKey(decode(this.#text.slice(start + 1, end - 1), backslashes));
  }

  #watchPair(container: Container): void {
    if (container.pairValues === undefined) this.#openPairs++;
    container.pairValues ??= [];
  }

  #open(isObject: boolean): void {
    this.#container = {
      parent: this.#container,
      depth: (this.#container?.depth ?? 0) + 1,
      isObject,
      isEmpty: true,
      keyStart: 0,
      keyEnd: 0,
      valueStart: 0,
      secretKey: undefined,
      isPairValue: false,
      pairValues: undefined,
      pairName: undefined,
      hasPlainName: false,
      weakName: undefined,
      methodAt: undefined,
      argumentsAt: undefined,
    };
  }

  #endValue(end: number): void {
    const container = this.#container;
    if (container === undefined) return;
    container.isEmpty = false;
    if (container.secretKey !== undefined) {
      this.#tasks.push({ start: container.valueStart, end, key: container.secretKey });
      container.secretKey = undefined;
      this.#openSecrets--;
    } else if (container.isPairValue) {
      container.pairValues!.push({ start: container.valueStart, end });
      container.isPairValue = false;
    }
  }

  #close(container: Container, complete: boolean): void {
    this.#container = container.parent;
    const { methodAt, argumentsAt, weakName } = container;
    if (methodAt && argumentsAt) {
      for (const task of secretArguments(this.#text, methodAt, argumentsAt)) this.#tasks.push(task);
    }
    if (container.pairValues === undefined) return;
    this.#openPairs--;
    for (const value of container.pairValues) {
      // The name may lie past the cut. Lists and objects are spared: OData calls its rows "value".
      const unnamed = !complete && !container.hasPlainName && !this.#isContainer(value);
      if (container.pairName !== undefined || unnamed) {
        this.#tasks.push({ ...value, key: container.pairName ?? 'value' });
      } else if (weakName !== undefined && isWeakSecret(this.#passage, weakName, value)) {
        this.#tasks.push({ ...value, key: weakName });
      }
    }
  }

  #isContainer({ start }: Token): boolean {
    return this.#text[start] === '{' || this.#text[start] === '[';
  }
}
