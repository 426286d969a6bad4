import { findFollowed } from './follow/find.js';
import { learn } from './follow/learn.js';
import { shared, isDeclared } from './follow/memory.js';
import { IF_RANDOM, IN_HEADER_IF_RANDOM, saysSecret } from './judge/keys.js';
import { isUuid } from './judge/randomness.js';
import { cannotBeSecret, isAboutSigningIn, isSecretHere } from './judge/values.js';
import type { HeaderMemo, Rules } from './rules.js';
import { redactText } from './text/redact-text.js';

export type HeaderValues = Record<string, string | number | string[] | undefined>;

/** Node's header objects, or `[name, value]` pairs as `Headers` and `Map` give them. */
export type HeaderSource = Readonly<Record<string, unknown>> | Iterable<readonly [string, unknown]>;

const MAX_MEMOS = 200;
const MAX_CLEAN_VALUES = 16;
const LONGEST_REMEMBERED = 256;

export function redactHeaders(rules: Rules, headers: HeaderValues): HeaderValues {
  const masked: HeaderValues = {};
  for (const name of Object.keys(headers)) {
    const value = headers[name];
    if (value === undefined || name === '__proto__') continue;
    masked[name] = Array.isArray(value)
      ? value.map((each) => String(redactHeader(rules, name, each)))
      : redactHeader(rules, name, value);
  }
  return masked;
}

/** Masks one header for the sake of what that teaches. */
export function learnHeader(rules: Rules, name: string, value: unknown): void {
  if (Array.isArray(value)) for (const each of value) redactHeader(rules, name, each);
  else if (value !== undefined) redactHeader(rules, name, value);
}

function remember(rules: Rules, name: string): HeaderMemo {
  const memo = { verdict: rules.keys.verdict(name), clean: [] };
  if (rules.headerMemos.size >= MAX_MEMOS) rules.headerMemos.clear();
  if (name.length <= LONGEST_REMEMBERED) rules.headerMemos.set(name, memo);
  return memo;
}

function redactHeader(rules: Rules, name: string, value: unknown): string | number {
  const memo = rules.headerMemos.get(name) ?? remember(rules, name);
  const text = String(value);
  if (isSecretHeader(memo.verdict, name, text)) {
    if (rules.follows) learn(text, name);
    return rules.censor(text, name);
  }
  if (isLeftOut(rules, name)) return rules.censor(text, name);
  const kept = typeof value === 'number' ? value : text;
  // An id does not come again, and would only crowd the memo.
  if (isUuid(text)) return redactText(rules, text);
  const wasClean = memo.clean.includes(text) && shared.memory?.declared === undefined;
  if (wasClean && findFollowed(rules, text).length === 0) return kept;
  const masked = redactText(rules, text);
  if (masked !== text) return masked;
  // While learning, it is not yet known whether it repeats a secret.
  if (text.length <= LONGEST_REMEMBERED && shared.mode === 'mask') {
    if (memo.clean.length >= MAX_CLEAN_VALUES) memo.clean.length = 0;
    memo.clean.push(text);
  }
  return kept;
}

const signsIn = (): boolean => isAboutSigningIn(shared.memory?.path ?? '');

export function isSecretHeader(verdict: number, name: string, value: string): boolean {
  if (saysSecret(verdict) || isDeclared(name)) return !cannotBeSecret(value);
  if (verdict === 0) return false;
  // `Token abc`, under a name that no rule knows.
  const credentials = value.slice(value.lastIndexOf(' ') + 1);
  return isSecretHere(
    verdict & IN_HEADER_IF_RANDOM ? IF_RANDOM : verdict,
    name,
    credentials,
    signsIn,
  );
}

/** By `allowHeaders`. That does not make its value a secret. */
export function isLeftOut(rules: Rules, name: string): boolean {
  return rules.allowedHeaders?.has(name.toLowerCase()) === false;
}
