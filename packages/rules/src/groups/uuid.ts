import type { RuleGroup } from '../rule.js';
import { textRule } from '../text/define.js';

export const uuidRules = {
  v7: textRule(
    'VAL-UID-002',
    'Version 7 with the RFC 9562 variant, hyphenated, in either letter case',
    /^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/i,
    { en: '{field} must be a version 7 UUID.', id: '{field} harus berupa UUID versi 7.' },
  ),
} satisfies RuleGroup;
