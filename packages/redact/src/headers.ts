import type { Rules } from './rules.js';
import { redactText } from './text/redact-text.js';

export type HeaderValues = Record<string, string | number | string[] | undefined>;

/** Node's header objects, or `[name, value]` pairs as `Headers` and `Map` give them. */
export type HeaderSource = Readonly<Record<string, unknown>> | Iterable<readonly [string, unknown]>;

export function redactHeaders(rules: Rules, source: HeaderSource): HeaderValues {
  const headers = (Symbol.iterator in source ? Object.fromEntries(source) : source) as HeaderValues;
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

function redactHeader(rules: Rules, name: string, value: unknown): string | number {
  const text = String(value);
  if (isSecretHeader(rules, name)) return rules.censor(text, name);
  const masked = redactText(rules, text);
  return typeof value === 'number' && masked === text ? value : masked;
}

export function isSecretHeader(rules: Rules, name: string): boolean {
  return rules.keys.isSecret(name) || rules.allowedHeaders?.has(name.toLowerCase()) === false;
}
