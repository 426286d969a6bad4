import { createCache } from './cache.js';

// Starts with a letter: Node 22 and later would also take offsets such as +07:00.
const NAME = /^[a-z][\w+/-]{1,63}$/i;
// ICU has names of its own, such as IST, which could be India, Israel or Ireland.
const NOT_IANA =
  /^(?:etc\/unknown|factory|systemv\/.*|(?!utc|uct|gmt|[emh]st|[cemw]et|prc|ro[ck])[a-z]{3})$/i;

const cache = createCache<string | undefined>(1000);

/** The IANA time zone that `text` names, or `undefined`. */
export function timeZoneOf(text: unknown): string | undefined {
  return typeof text === 'string' && NAME.test(text) ? cache(text, lookUp) : undefined;
}

function lookUp(name: string): string | undefined {
  if (NOT_IANA.test(name)) return undefined;
  let resolved: string;
  try {
    resolved = new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
  // ICU would turn Asia/Kolkata into its former name, so it only mends the letter case.
  const wrongCase = resolved.toLowerCase() === name.toLowerCase() || /(?:^|\/)[a-z]/.test(name);
  return wrongCase ? resolved : name;
}
