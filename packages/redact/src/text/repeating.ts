import { findFollowed } from '../follow/find.js';
import { shared } from '../follow/memory.js';
import type { Rules } from '../rules.js';
import type { TextDetails } from './passage.js';
import { redactText } from './redact-text.js';

const MAX_REMEMBERED = 1000;
const LONGEST_REMEMBERED = 256;

/**
 * Like `redactText`, for header values and keys. Most of those come again with each request, and
 * to look one up takes less time than to scan it.
 */
export function redactRepeating(rules: Rules, text: string, details?: TextDetails): string {
  if (text.length > LONGEST_REMEMBERED) return redactText(rules, text, details);
  const { clean } = rules;
  const isKnown = clean.has(text) && shared.memory?.declared === undefined;
  if (isKnown && findFollowed(rules, text, details?.isKey).length === 0) return text;
  const masked = redactText(rules, text, details);
  // While learning, every text comes back as it is.
  if (masked === text && shared.mode === 'mask') {
    if (clean.size >= MAX_REMEMBERED) clean.clear();
    clean.add(text);
  }
  return masked;
}
