import { currentContext } from '@koa-lantern/context';
import { createCache } from './cache.js';

type Maker<Options, Formatter> = new (locale: string, options?: Options) => Formatter;

const CACHED_PER_KIND = 200;

function cached<Options, Formatter>(
  maker: Maker<Options, Formatter>,
): (options?: Options) => Formatter {
  const cache = createCache<Formatter>(CACHED_PER_KIND);
  return (options) => {
    // Not the machine's language, so that a job prints the same on every host.
    const culture = currentContext()?.culture ?? 'en';
    return cache(`${culture} ${JSON.stringify(options)}`, () => new maker(culture, options));
  };
}

const dateTimeFormatIn = cached<Intl.DateTimeFormatOptions, Intl.DateTimeFormat>(
  Intl.DateTimeFormat,
);

function dateTimeFormat(options?: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  const timeZone = options?.timeZone ?? currentContext()?.timeZone ?? 'UTC';
  return dateTimeFormatIn({ ...options, timeZone });
}

/**
 * Cached `Intl` objects for the ambient culture and time zone, or for `en` and `UTC` without them.
 *
 * @example
 * intl.numberFormat({ style: 'currency', currency: 'IDR' }).format(15000);
 */
export const intl = Object.freeze({
  collator: cached<Intl.CollatorOptions, Intl.Collator>(Intl.Collator),
  dateTimeFormat,
  listFormat: cached(Intl.ListFormat),
  numberFormat: cached<Intl.NumberFormatOptions, Intl.NumberFormat>(Intl.NumberFormat),
  pluralRules: cached(Intl.PluralRules),
  relativeTimeFormat: cached(Intl.RelativeTimeFormat),
});
