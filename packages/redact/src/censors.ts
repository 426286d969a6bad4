import { createHmac } from 'node:crypto';
import { invalidOption } from './option-errors.js';

export const REDACTED = '[REDACTED]';
export const TRUNCATED = '…[TRUNCATED]';

/**
 * Gives the text that stands for a secret. `secret` is empty for a list, an object and a value
 * that was cut. `key` is absent where the value's shape gave it away.
 */
export type Censor = (secret: string, key: string | undefined) => string;

/**
 * Shows the end of long secrets, as `****1111`. One shorter than three times `count` shows nothing.
 *
 * @example
 * createRedactor({ censor: keepLast(4) });
 */
export function keepLast(count = 4): Censor {
  if (!Number.isInteger(count) || count < 1 || count > 8) {
    throw invalidOption('count', 'a whole number from 1 to 8', count, 'keepLast');
  }
  return (secret) => {
    if (secret.length === count + 4 && secret.startsWith('****')) return secret;
    const end = secret.slice(-count);
    // Other characters could end the field that the mask stands in.
    return secret.length >= count * 3 && /^[\w.-]+$/.test(end) ? `****${end}` : REDACTED;
  };
}

const HASHED = /^\[REDACTED:[\da-f]{16}\]$/;

/**
 * Gives equal secrets equal masks, such as `[REDACTED:9f86d081884c7d65]`. Whoever has `key` can
 * test guesses against the logs, so keep it as you keep a password.
 *
 * @example
 * createRedactor({ censor: keyedHash(process.env.LOG_HASH_KEY) });
 */
export function keyedHash(key: string | Uint8Array): Censor {
  if (!(typeof key === 'string' || key instanceof Uint8Array) || key.length < 16) {
    // The key itself stays out of the message.
    const shown = typeof key === 'string' ? `a string of length ${key.length}` : typeof key;
    throw invalidOption('key', 'at least 16 characters or bytes long', shown, 'keyedHash');
  }
  return (secret) => {
    if (secret === '' || secret === REDACTED) return REDACTED;
    if (HASHED.test(secret)) return secret;
    return `[REDACTED:${createHmac('sha256', key).update(secret).digest('hex').slice(0, 16)}]`;
  };
}
