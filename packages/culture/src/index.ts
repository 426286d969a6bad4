export { culture } from './culture.js';
export { intl } from './intl.js';
export type { CultureOptions } from './options.js';
export {
  defaultProviders,
  fromAcceptLanguage,
  fromClaim,
  fromCookie,
  fromQuery,
  fromRouteParam,
  type CultureProvider,
} from './providers.js';
