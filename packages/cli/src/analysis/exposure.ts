import { createPolicy } from '../commands/scan/policy.js';
import { createMemory } from '../filter/memory.js';

/** Of the censors, of pino's `redact`, and of `reveal`. */
const MASK =
  /\[redacted(?::[\da-f]{16})?\]|^\*{4}[\w.-]{0,8}$|^\[(?:string|number|boolean|null)(?: \d+)?\]$/i;
const PLAIN_KEY = /^[@$:_]?[\p{L}_][\p{L}\p{N}_.$-]{0,63}$/u;
const ID_IN_KEY = /\d{4}|(?:\d+\D+){2}\d|^[\da-f-]{12,}$/i;
const RANDOM = /^(?=.*\d)(?=.*[a-z])(?=.*[A-Z])[\w+/-]{20,200}={0,2}$/;
const PUBLIC_KEY =
  /(?:^| )(?:ids?|uuid|etag|match|hash|digest|checksum|md5|sha\d*|cursor|nonce|trace\w*|idempotency key|public key|websocket \w+|path|url|slug|ref|sku|name)$/;
const PHONE_KEY = /(?:^| )(?:(?:tele)?phone|mobile|tel|fax|msisdn)(?: number| no)?$/;
const PERSONAL_KEY = new RegExp(
  `(?:^| )(?:(?:first|last|full|given|family|middle|maiden|sur|user|customer|holder) ?name|
birth ?(?:date|day)|date of birth|dob|gender|nationality|passport(?: number| no)?|
(?:national|tax) (?:id|number)|drivers? licen[cs]e|salary|street|address(?: line)? ?\\d?|
post(?:al)? ?code|zip(?: ?code)?|latitude|longitude|lat|lng|ip|forwarded for)$`.replaceAll(
    '\n',
    '',
  ),
);
const PERSON = /(?:^| )(?:user|customer|buyer|person|patient|member|employee|recipient|contact)s?$/;

/** What is wrong with a value, and the setting of `redaction` that would mask it. */
export interface Finding {
  flag: 'secret' | 'email' | 'phone' | 'personal';
  /** With neither, the built-in rules mask it. */
  key?: string;
  pattern?: 'email' | 'phone';
}

export const policy = createPolicy({});
const SHAPES = [
  { pattern: 'email', cue: /@|%40/, policy: createPolicy({ pattern: ['email'] }) },
  {
    pattern: 'phone',
    cue: /(?:\+|%2B)\d|\d{3}[.-]\d{4}/i,
    policy: createPolicy({ pattern: ['phone'] }),
  },
] as const;
const keyMemory = createMemory<{ isName: boolean; words: string }>(5000);

export function hasMask(text: string): boolean {
  return MASK.test(text);
}

/** Whether a key names a field. Else it is data, as the keys of a map are, and is never shown. */
export function isFieldName(key: string): boolean {
  return key.length <= 65 && aboutKey(key).isName;
}

/** By the look of the text alone. */
export function findingsInText(text: string, cleaned = policy.clean(text)): Finding[] {
  const findings: Finding[] = cleaned !== text && hasMask(cleaned) ? [{ flag: 'secret' }] : [];
  for (const { pattern, cue, policy } of SHAPES) {
    if (cue.test(cleaned) && policy.clean(cleaned) !== cleaned) {
      findings.push({ flag: pattern, pattern });
    }
  }
  return findings;
}

/** By the names that lead to a value that is not masked, the nearest last. */
export function findingsByName(text: string, names: readonly string[]): Finding[] {
  const [key, parent] = [names.at(-1), names.at(-2)];
  if (key === undefined) return [];
  const { words } = aboutKey(key);
  if (PHONE_KEY.test(words) && /\d{3}|\d\d\D\d\d/.test(text)) return [{ flag: 'phone', key }];
  if (PERSONAL_KEY.test(words)) return [{ flag: 'personal', key }];
  // Most names are those of things.
  if (words === 'name' && parent !== undefined && PERSON.test(aboutKey(parent).words)) {
    return [{ flag: 'personal', key }];
  }
  return looksRandom(text) && !PUBLIC_KEY.test(words) ? [{ flag: 'secret', key }] : [];
}

/** Words change between lower case, capitals and digits far less often. */
export function looksRandom(text: string): boolean {
  if (text.length > 202 || !RANDOM.test(text)) return false;
  return text.match(/[a-z]+|[A-Z]+|\d+/g)!.length > text.length * 0.45;
}

function aboutKey(key: string): { isName: boolean; words: string } {
  let about = keyMemory.get(key);
  if (about) return about;
  about = {
    isName:
      PLAIN_KEY.test(key) &&
      /\p{L}/u.test(key) &&
      !ID_IN_KEY.test(key) &&
      !looksRandom(key) &&
      findingsInText(key).length === 0,
    words: key
      .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
      .replace(/[^\p{L}\p{N}]+/gu, ' ')
      .trim()
      .toLowerCase(),
  };
  keyMemory.set(key, about);
  return about;
}
