import { match } from '@formatjs/intl-localematcher';
import Negotiator from 'negotiator';
import { createCache } from './cache.js';

const MAX_LENGTH = 256;
const MAX_RANGES = 16;
const CACHED_LISTS = 1000;

// Intl would also take "english" for a language.
const TAG = /^[a-z]{2,3}(?:-[a-z\d]{1,8})*$/i;
// negotiator drops these ranges without telling.
const REFUSED = /(?:^|,)\s*([a-z\d-]+)\s*;\s*q=0(?:\.0*)?\s*(?=,|$)/gi;
const NO_MATCH = 'und-x-none';

export interface Match {
  /** The supported tag that fits best, as the app spells it. */
  readonly culture: string | undefined;
  /** The supported tags that the list refuses with `q=0`. */
  readonly refused: readonly string[];
}

/** Takes one tag, or a list in the syntax of `Accept-Language`. */
export type Matcher = (wanted: string) => Match;

interface Offer {
  readonly spelled: string;
  readonly tag: string;
}

/** The canonical form of a BCP 47 tag without its extensions, or `undefined` for anything else. */
export function canonicalTag(text: unknown): string | undefined {
  if (typeof text !== 'string' || text.length > MAX_LENGTH || !TAG.test(text)) return undefined;
  try {
    return new Intl.Locale(text).baseName;
  } catch {
    return undefined;
  }
}

export function compileMatcher(supported: readonly string[]): Matcher {
  // Among equally good tags the first wins, and that should be the parent: `de` before `de-DE`.
  const offers = supported
    .map((spelled) => ({ spelled, tag: canonicalTag(spelled)! }))
    .sort((a, b) => a.tag.split('-').length - b.tag.split('-').length);
  const cache = createCache<Match>(CACHED_LISTS);
  const negotiateOffers = (list: string): Match => negotiate(list.replaceAll('_', '-'), offers);
  return (wanted) => cache(firstEntries(wanted), negotiateOffers);
}

/** Cuts between entries, since half of one could lose its `q=0`. */
function firstEntries(list: string): string {
  if (list.length <= MAX_LENGTH) return list;
  return list.slice(0, Math.max(0, list.lastIndexOf(',', MAX_LENGTH)));
}

function negotiate(list: string, offers: readonly Offer[]): Match {
  const ranges = new Negotiator({ headers: { 'accept-language': list } }).languages();
  const accepted = canonicalTags(ranges);
  const refusals = canonicalTags([...list.matchAll(REFUSED)].map((found) => found[1]));
  // The most specific range decides: `fr;q=0, fr-CA` admits `fr-CA`.
  const isRefused = ({ tag }: Offer): boolean =>
    refusals.some(
      (refusal) =>
        covers(refusal, tag) &&
        !accepted.some((range) => range.length > refusal.length && covers(range, tag)),
    );
  const open = offers.filter((offer) => !isRefused(offer));
  const refused = offers.filter(isRefused).map((offer) => offer.spelled);
  for (const range of accepted) {
    const offer = closest(range, open);
    if (offer !== undefined) return { culture: offer.spelled, refused };
  }
  return { culture: undefined, refused };
}

function canonicalTags(ranges: (string | undefined)[]): string[] {
  return ranges.slice(0, MAX_RANGES).flatMap((range) => canonicalTag(range) ?? []);
}

function closest(range: string, offers: readonly Offer[]): Offer | undefined {
  // CLDR would offer Russian for Belarusian. That guess must not outrank the caller's next choice.
  const related = offers.filter(({ tag }) => languageOf(tag) === languageOf(range));
  if (related.length === 0) return undefined;
  const tags = related.map(({ tag }) => tag);
  const best = tags.includes(range) ? range : match([range], tags, NO_MATCH);
  return (
    related.find(({ tag }) => tag === best) ??
    // CLDR keeps scripts apart, but a tag that names none may stand for any: `zh-TW` and `zh`.
    related.findLast(({ tag }) => covers(tag, range)) ??
    related.find(({ tag }) => covers(range, tag))
  );
}

function covers(parent: string, tag: string): boolean {
  return tag === parent || tag.startsWith(`${parent}-`);
}

function languageOf(tag: string): string {
  const language = tag.split('-', 1)[0]!;
  // Clients and apps use both names for written Norwegian.
  return language === 'nb' ? 'no' : language;
}
