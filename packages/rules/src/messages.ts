import type { Params, Wording } from './rule.js';

/** By language tag, then by rule: `{ fr: { required: '{field} est obligatoire.' } }`. */
export type Translations = Readonly<Record<string, Readonly<Record<string, string>>>>;

/** The languages of the built-in messages. */
export const LANGUAGES = ['en', 'id'];

const UNNAMED: Wording = { en: 'The value', id: 'Nilai' };
const PLACEHOLDER = /\{(\w+)(?:\|([^|{}]*)\|([^|{}]*))?\}/g;
const MOST_LISTED = 20;

/** The first text that `find` has for the culture, for its parents, or for English. */
export function inCulture(
  culture: string,
  find: (language: string) => string | undefined,
): string | undefined {
  for (let tag = culture; tag !== ''; tag = tag.slice(0, Math.max(0, tag.lastIndexOf('-')))) {
    const text = find(tag);
    if (typeof text === 'string') return text;
  }
  return find('en');
}

/** A plain string serves every language. */
export function pickWording(wording: string | Wording, culture: string): string | undefined {
  return typeof wording === 'string' ? wording : inCulture(culture, (tag) => wording[tag]);
}

/** What to call a value that has no name. */
export function unnamed(culture: string, translations: Translations = {}): string {
  return inCulture(culture, (tag) => translations[tag]?.unnamed ?? UNNAMED[tag])!;
}

/** What a parameter holds is never read as a placeholder. */
export function fill(template: string, params: Params): string {
  return template.replace(PLACEHOLDER, (whole, name: string, one?: string, many?: string) => {
    if (!Object.hasOwn(params, name)) return whole;
    const param = params[name]!;
    if (one !== undefined) return param === 1 ? one : many!;
    if (typeof param !== 'object') return String(param);
    return param.slice(0, MOST_LISTED).join(', ') + (param.length > MOST_LISTED ? ', …' : '');
  });
}
