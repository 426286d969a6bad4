import type { Rules } from '../rules.js';
import { redactText } from '../text/redact-text.js';
import { findFollowed } from './find.js';

/** Masks the followed values in what `redactValue` gave. To scan it again would change its masks. */
export function followInMasked(rules: Rules, value: unknown): unknown {
  if (typeof value === 'string' || typeof value === 'number') {
    const text = String(value);
    const isClean = findFollowed(rules, text).length === 0;
    return isClean ? value : redactText(rules, text, { isMasked: true });
  }
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => followInMasked(rules, item));
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, followInMasked(rules, item)]),
  );
}
