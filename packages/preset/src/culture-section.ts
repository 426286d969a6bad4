import {
  culture,
  fromAcceptLanguage,
  fromClaim,
  fromCookie,
  fromQuery,
  fromRouteParam,
  type CultureOptions,
  type CultureProvider,
} from '@koa-lantern/culture';
import { invalidOption, is } from '@koa-lantern/shared';
import type { Middleware } from 'koa';

type ProviderName = 'query' | 'cookie' | 'accept-language' | 'claim' | 'route';

/** A built-in provider, with the name of the parameter, cookie or claims that it reads. */
type ProviderReading =
  | { query: string }
  | { cookie: string }
  | { route: string }
  | { claim: string | readonly string[] };

export interface CultureSection extends Omit<CultureOptions, 'providers'> {
  /** Where to look, in order. Default: `['query', 'cookie', 'accept-language', 'claim']`. */
  providers?: readonly (ProviderName | ProviderReading | CultureProvider)[];
}

const FACTORIES: Record<ProviderName, (...names: string[]) => CultureProvider> = {
  query: fromQuery,
  cookie: fromCookie,
  'accept-language': fromAcceptLanguage,
  claim: fromClaim,
  route: fromRouteParam,
};

export const PROVIDER_NAMES = Object.keys(FACTORIES);

export function cultureFrom(section: CultureSection): Middleware {
  const { providers } = section;
  const made = Array.isArray(providers) ? providers.map(providerOf) : providers;
  return culture({ ...section, providers: made as CultureOptions['providers'] });
}

function providerOf(given: unknown, index: number): CultureProvider {
  if (is.oneOf(...PROVIDER_NAMES).accepts(given)) return FACTORIES[given as ProviderName]();
  if (is.object.accepts(given)) {
    if ('read' in (given as object)) return given as CultureProvider;
    const entries = Object.entries(given as Record<string, string | string[]>);
    const [name, read = []] = entries.length === 1 ? entries[0]! : [];
    if (name === 'claim') return fromClaim(...[read].flat());
    if (name === 'query' || name === 'cookie' || name === 'route') {
      return FACTORIES[name](read as string);
    }
  }
  const expected = `one of ${PROVIDER_NAMES.join(', ')}, a pair such as { query: 'lang' }, or a provider`;
  throw invalidOption('lantern', `culture.providers[${index}]`, expected, given);
}
