// The rules for JSON that look at a value as well as at its key.
import { learnWithin } from '../follow/learn.js';
import { IF_RANDOM } from '../judge/keys.js';
import {
  firstSecretArgument,
  isAboutSigningIn,
  isAdvice,
  isSecretHere,
  namesAnId,
} from '../judge/values.js';
import { backslashes } from './encodings.js';
import { scalarsAfter, valueAt, type Token } from './json-tokens.js';
import type { Passage } from './passage.js';

const LONGEST_PARSED = 16_384;

/** A value to mask whole if it has a `key`, else a string or number to look into. */
export interface Task extends Token {
  key?: string;
}

/** Of the value of a key that is not secret by itself, what is secret here. */
export function weakSecrets(passage: Passage, key: string, keyEnd: number): Task[] {
  if ((passage.job.rules.keys.verdict(key) & IF_RANDOM) === 0) return [];
  const { tokens } = scalarsAfter(passage.text, keyEnd);
  return tokens
    .filter((token) => isWeakSecret(passage, key, token))
    .map((token) => ({ ...token, key }));
}

export function isWeakSecret({ text, job }: Passage, key: string, token: Token): boolean {
  if (text[token.start] === '{' || text[token.start] === '[') return false;
  const value = valueAt(text, token);
  // Of a value that is cut, too little may be left to tell.
  const isCut = token.end > text.length && /^[\w+/=.~-]+$/.test(value);
  const isSecret = isCut || isSecretHere(job.rules.keys.verdict(key), key, value, job.signsIn);
  return isSecret && !(/^key$/i.test(key) && job.hasBucket());
}

export function holdsAdvice(text: string, under: string, keyEnd: number): boolean {
  if (under === '' || !isAdvice(under, [])) return false;
  const { tokens, isAll } = scalarsAfter(text, keyEnd);
  return (
    isAll &&
    isAdvice(
      under,
      tokens.map((token) => valueAt(text, token)),
    )
  );
}

export function isNumericId({ text, job }: Passage, key: string, token: Token): boolean {
  if (token.end - token.start > 21 || job.rules.userPatterns.length > 0) return false;
  return /^\d+$/.test(valueAt(text, token)) && namesAnId(key);
}

/** The arguments of an RPC call that is about signing in. Both members are given by their key's end. */
export function secretArguments(text: string, methodAt: number, argumentsAt: number): Task[] {
  const [name] = scalarsAfter(text, methodAt).tokens;
  const method = name ? valueAt(text, name) : '';
  const { tokens, isList } = scalarsAfter(text, argumentsAt);
  if (!isList || !isAboutSigningIn(method)) return [];
  const first = firstSecretArgument(
    method,
    tokens.map(({ start }) => text[start] === '"'),
  );
  return tokens.slice(first).map((token) => ({ ...token, key: 'params' }));
}

export function perform(passage: Passage, task: Task): void {
  const { text, job } = passage;
  const { start, key } = task;
  const isString = text[start] === '"';
  const isOpen = task.end > text.length;
  const end = Math.min(task.end, text.length);
  const encoding = backslashes;
  if (isString && key === undefined) {
    passage.descend(start + 1, task.end - 1, encoding, isOpen);
  } else if (isString) {
    passage.maskValue(start + 1, task.end - 1, { key, encoding, opaque: isOpen });
  } else if (key !== undefined || passage.inspect(start, end, undefined, false).length > 0) {
    const opaque = text[start] === '{' || text[start] === '[';
    passage.maskValue(start, end, { key, encoding, quote: '"', opaque });
    if (!opaque || !job.rules.follows || end - start > LONGEST_PARSED) return;
    try {
      learnWithin(job.rules.keys, JSON.parse(text.slice(start, end)) as object, key!);
    } catch {
      // It is cut.
    }
  }
}
