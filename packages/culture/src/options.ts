import type { PathFilterOptions } from '@koa-lantern/context';
import { checkOptions, invalidOption, is } from '@koa-lantern/shared';
import { canonicalTag, compileMatcher, type Matcher } from './matcher.js';
import { defaultProviders, type CultureProvider } from './providers.js';
import { timeZoneOf } from './time-zone.js';

export interface CultureOptions extends PathFilterOptions {
  /** The BCP 47 tags that the app can answer in. The culture is always one of them, as spelled here. */
  supported: readonly string[];
  /** For a request that asks for none of them. Default: the first. */
  fallback?: string;
  /** Where to look, in order. Default: `defaultProviders()`. */
  providers?: readonly CultureProvider[];
  /** The header that names an IANA time zone, or `false` for none. Default: `X-Timezone`. */
  timeZoneHeader?: string | false;
  /** For a request that names no valid one. Default: `UTC`. */
  fallbackTimeZone?: string;
}

export interface Settings {
  readonly match: Matcher;
  /** The fallback, then what stands in for it when the caller refuses it. */
  readonly fallbacks: readonly [string, ...string[]];
  readonly providers: readonly CultureProvider[];
  readonly timeZoneHeader: string | false;
  readonly fallbackTimeZone: string;
  readonly vary: readonly string[];
}

const isTag = is.check('a BCP 47 tag such as "en-US"', (tag) => canonicalTag(tag) !== undefined);
const isHeaderList = is.listOf(is.headerName);
const isProvider = is.check('a provider such as fromQuery() or { name, read(ctx) }', (value) => {
  if (!is.object.accepts(value)) return false;
  const { name, read, vary = [], once = false } = value as CultureProvider;
  const hasOptions = isHeaderList.accepts(vary) && is.boolean.accepts(once);
  return is.text.accepts(name) && is.function.accepts(read) && hasOptions;
});

export function compileSettings(options: CultureOptions): Settings {
  checkOptions('culture', options, {
    supported: is.listOf(isTag),
    fallback: isTag,
    providers: is.listOf(isProvider),
    timeZoneHeader: is.either(is.headerName, is.oneOf(false)),
    fallbackTimeZone: is.check(
      'an IANA time zone such as "Asia/Jakarta"',
      (name) => timeZoneOf(name) !== undefined,
    ),
    excludePaths: is.anything,
    excludeExtensions: is.anything,
  });
  const {
    supported,
    fallback = supported?.[0],
    providers = defaultProviders(),
    timeZoneHeader = 'X-Timezone',
    fallbackTimeZone = 'UTC',
  } = options;
  if (!supported?.length) {
    throw invalidOption('culture', 'supported', 'a list of tags such as ["en", "id"]', supported);
  }
  if (fallback === undefined || !supported.includes(fallback)) {
    throw invalidOption('culture', 'fallback', `one of ${supported.join(', ')}`, fallback);
  }
  const vary = providers.flatMap((provider) => provider.vary ?? []);
  return {
    match: compileMatcher(supported),
    fallbacks: [fallback, ...supported],
    providers: [...providers],
    timeZoneHeader,
    fallbackTimeZone: timeZoneOf(fallbackTimeZone)!,
    vary: [...new Set(timeZoneHeader ? [...vary, timeZoneHeader] : vary)],
  };
}
