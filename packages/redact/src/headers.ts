import { learn } from './follow/learn.js';
import { shared, isDeclared } from './follow/memory.js';
import { IF_RANDOM, IN_HEADER_IF_RANDOM, saysSecret } from './judge/keys.js';
import { cannotBeSecret, isAboutSigningIn, isSecretHere } from './judge/values.js';
import type { Rules } from './rules.js';
import { redactRepeating } from './text/repeating.js';

export type HeaderValues = Record<string, string | number | string[] | undefined>;

/** Node's header objects, or `[name, value]` pairs as `Headers` and `Map` give them. */
export type HeaderSource = Readonly<Record<string, unknown>> | Iterable<readonly [string, unknown]>;

export function redactHeaders(rules: Rules, headers: HeaderValues): HeaderValues {
  const masked: HeaderValues = {};
  for (const name of Object.keys(headers)) {
    const value = headers[name];
    if (value === undefined || name === '__proto__') continue;
    masked[name] = Array.isArray(value)
      ? redactList(rules, name, value)
      : redactHeader(rules, name, value);
  }
  return masked;
}

function redactList(rules: Rules, name: string, values: unknown[]): string[] {
  return values.map((each) => String(redactHeader(rules, name, each)));
}

/** Masks one header for the sake of what that teaches. */
export function learnHeader(rules: Rules, name: string, value: unknown): void {
  if (Array.isArray(value)) redactList(rules, name, value);
  else if (value !== undefined) redactHeader(rules, name, value);
}

function redactHeader(rules: Rules, name: string, value: unknown): string | number {
  const text = String(value);
  if (isSecretHeader(rules.keys.verdict(name), name, text)) {
    if (rules.follows) learn(text, name);
    return rules.censor(text, name);
  }
  if (isLeftOut(rules, name)) return rules.censor(text, name);
  const masked = redactRepeating(rules, text);
  return typeof value === 'number' && masked === text ? value : masked;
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
