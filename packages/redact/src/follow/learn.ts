import { REDACTED } from '../censors.js';
import type { SecretKeys } from '../judge/keys.js';
import { looksRandom } from '../judge/randomness.js';
import { ambientMemory, shared, type Memory } from './memory.js';
import { SecretSet, SHORTEST } from './secret-set.js';

const MAX_LEARNED = 128;
/** Of those, so that a browser's many cookies leave room for the password. */
const MAX_BY_COOKIES = 48;
const MAX_MARKED = 256;
const MAX_ITEMS = 64;
const MAX_SOURCES = 8;
const COOKIE = /cookies?$/i;

/**
 * Masks `value` wherever it appears from now on: for the current request, task or job, and outside
 * any for the whole process. Values of fewer than six characters are not followed.
 *
 * @example
 * const apiKey = markSecret(await vault.read('payments'));
 */
export function markSecret<Value extends string | undefined>(value: Value): Value {
  if (value === undefined) return value;
  if (typeof value !== 'string') {
    const message = `markSecret() takes a string, but got ${value === null ? 'null' : typeof value}.`;
    throw Object.assign(new TypeError(message), { code: 'LANTERN_INVALID_ARGUMENT' });
  }
  const memory: Memory | undefined = ambientMemory();
  const values = memory
    ? (memory.marked ??= new SecretSet('marked'))
    : (shared.marked ??= new SecretSet('lasting'));
  for (const part of credentialsIn(value.trim(), '')) values.add(part, MAX_MARKED);
  return value;
}

/** Remembers what has just been masked. */
export function learn(secret: string, key = ''): void {
  const memory = shared.mode === 'ignore' ? undefined : shared.memory;
  if (memory === undefined || secret.length < SHORTEST) return;
  const sources = (memory.sources ??= []);
  if (sources.includes(secret) || isMask(secret)) return;
  if (sources.length < MAX_SOURCES && key !== '') sources.push(secret);
  const values = (memory.values ??= new SecretSet('learned'));
  if (!COOKIE.test(key)) {
    for (const part of credentialsIn(secret, key)) values.add(part, MAX_LEARNED);
  } else if (/^set/i.test(key)) {
    for (const part of cookieValues(secret, 1)) values.add(part, MAX_LEARNED);
  } else {
    for (const part of cookieValues(secret, MAX_LEARNED)) values.add(part, MAX_BY_COOKIES);
  }
}

function isMask(text: string): boolean {
  return text.length <= REDACTED.length ? REDACTED.includes(text) : text.startsWith('[REDACTED');
}

/** Of a list that is masked whole, each text is a secret. Of an object, only some are. */
export function learnWithin(keys: SecretKeys, whole: object, key: string): void {
  const waiting: [unknown, string, boolean][] = [[whole, key, true]];
  for (const [value, name, isSecret] of waiting) {
    if (typeof value === 'string' && (isSecret || looksRandom(value))) learn(value, name);
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) continue;
    const room = Math.max(0, MAX_ITEMS - waiting.length);
    if (Array.isArray(value)) {
      for (const item of value.slice(0, room)) waiting.push([item, name, isSecret]);
    } else {
      for (const inner of Object.keys(value).slice(0, room)) {
        waiting.push([
          Object.getOwnPropertyDescriptor(value, inner)?.value,
          inner,
          keys.isSecret(inner),
        ]);
      }
    }
  }
}

/** A header's value is `Scheme credentials`, and it is the credentials that turn up again. */
export function credentialsIn(secret: string, key: string): string[] {
  const space = secret.indexOf(' ');
  if (space === -1) return key === '' ? [secret, ...basicPassword(secret)] : [secret];
  const scheme = secret.slice(0, space).toLowerCase();
  const rest = secret.slice(space + 1).trim();
  if (scheme === 'bearer' && !rest.includes(' ')) return [rest];
  if (scheme === 'basic') return [rest, ...basicPassword(rest)];
  const hasScheme =
    /^(?:bearer|token)$/.test(scheme) || /auth(?:ori[sz]ation)?$|protocol$/i.test(key);
  if (!hasScheme) return [secret];
  return /[ ,"]|=[^=]/.test(rest) ? [rest, ...randomParts(secret)] : [rest];
}

/** Some APIs take their key in the user's place. */
function basicPassword(base64: string): string[] {
  if (!/^[A-Za-z\d+/]{8,}={0,2}$/.test(base64)) return [];
  const [, user = '', password = ''] =
    /^([ -9;-~]*):([^\p{C}\uFFFD]*)$/u.exec(Buffer.from(base64, 'base64').toString()) ?? [];
  return password.length < 2 || looksRandom(user) ? [password, user] : [password];
}

function randomParts(text: string): string[] {
  return text.split(/[\s,;:."=|]+/, MAX_ITEMS).filter(looksRandom);
}

/** `dark`, `en-US`, `Europe/Berlin`, or a time. */
const PLAIN_COOKIE =
  /^(?:(?:[A-Z]?[a-z]{1,15}|[A-Z]{1,15})(?:[ _/,.:|-]|$)){1,6}$|^[\d.:/-]{0,13}$/;

/** The random ones first, in case there is no room for all. */
function cookieValues(header: string, count: number): string[] {
  const [random, others]: [string[], string[]] = [[], []];
  for (const pair of header.split(';', count)) {
    const value = percentDecoded(
      pair
        .slice(pair.indexOf('=') + 1)
        .trim()
        .replace(/^"|"$/g, ''),
    );
    if (value.length < SHORTEST || PLAIN_COOKIE.test(value)) continue;
    // A signed cookie is `s:ID.signature`, and the store knows only the id.
    const parts = randomParts(value);
    (parts.length > 0 ? random : others).push(value, ...parts);
  }
  return random.concat(others);
}

function percentDecoded(text: string): string {
  try {
    return text.includes('%') ? decodeURIComponent(text) : text;
  } catch {
    return text;
  }
}
