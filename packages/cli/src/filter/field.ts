import type { Entry } from '../entry.js';
import { exactFields } from '../json-text.js';

/** Whether a dotted path leads to one of the values. A list matches if one of its items does. */
export function hasField(path: string, wanted: readonly string[]): (entry: Entry) => boolean {
  const needsDigits = wanted.some((value) => /^-?\d{16,}$/.test(value));
  const matches = (value: unknown): boolean =>
    (value === null || typeof value !== 'object') && wanted.includes(String(value));

  function leadsToMatch(value: unknown, rest: string): boolean {
    if (typeof value !== 'object' || value === null) return false;
    const own = (key: string): unknown =>
      Object.hasOwn(value, key) ? (value as Record<string, unknown>)[key] : undefined;
    const found = own(rest);
    if (Array.isArray(found) ? found.some(matches) : found !== undefined && matches(found))
      return true;
    // A key may have dots of its own, as `service.name` has.
    for (let dot = rest.indexOf('.'); dot >= 0; dot = rest.indexOf('.', dot + 1)) {
      if (leadsToMatch(own(rest.slice(0, dot)), rest.slice(dot + 1))) return true;
    }
    return (
      Array.isArray(value) && value.some((item) => !Array.isArray(item) && leadsToMatch(item, rest))
    );
  }

  return (entry) => leadsToMatch(needsDigits ? exactFields(entry) : entry.fields, path);
}
