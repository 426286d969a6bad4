import type { HeaderMemo, Rules } from './rules.js';
import { redactText } from './text/redact-text.js';

export type HeaderValues = Record<string, string | number | string[] | undefined>;

/** Node's header objects, or `[name, value]` pairs as `Headers` and `Map` give them. */
export type HeaderSource = Readonly<Record<string, unknown>> | Iterable<readonly [string, unknown]>;

const MAX_MEMOS = 500;
const LONGEST_REMEMBERED = 256;

export function redactHeaders(rules: Rules, source: HeaderSource): HeaderValues {
  const headers = (Symbol.iterator in source ? Object.fromEntries(source) : source) as HeaderValues;
  const masked: HeaderValues = {};
  for (const name of Object.keys(headers)) {
    const value = headers[name];
    if (value === undefined || name === '__proto__') continue;
    const memo = rules.headerMemos.get(name) ?? remember(rules, name);
    masked[name] = value === memo.clean ? value : redactValues(rules, name, memo, value);
  }
  return masked;
}

function redactValues(
  rules: Rules,
  name: string,
  memo: HeaderMemo,
  value: unknown,
): HeaderValues[string] {
  if (!Array.isArray(value)) return redactHeader(rules, name, memo, value);
  return value.map((each) => String(redactHeader(rules, name, memo, each)));
}

function remember(rules: Rules, name: string): HeaderMemo {
  const secret = isSecretHeader(rules, name);
  const memo = { secret, clean: undefined };
  if (rules.headerMemos.size >= MAX_MEMOS) rules.headerMemos.clear();
  if (name.length <= LONGEST_REMEMBERED) rules.headerMemos.set(name, memo);
  return memo;
}

function redactHeader(
  rules: Rules,
  name: string,
  memo: HeaderMemo,
  value: unknown,
): string | number {
  const text = String(value);
  if (memo.secret) return rules.censor(text, name);
  // The request id mostly stands in two headers in a row.
  const masked = text === rules.lastCleanHeader ? text : redactText(rules, text);
  if (masked !== text) return masked;
  const kept = typeof value === 'number' ? value : text;
  if (text.length <= LONGEST_REMEMBERED) {
    rules.lastCleanHeader = text;
    memo.clean = kept;
  }
  return kept;
}

export function isSecretHeader(rules: Rules, name: string): boolean {
  return rules.keys.isSecret(name) || rules.allowedHeaders?.has(name.toLowerCase()) === false;
}
