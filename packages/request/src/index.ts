// For the other @koa-lantern packages, which pin this one's exact version. No public contract.
export { setWriter, writerOf } from './request-writer.js';
export { maskHeaders, RouteSecrets, type Masker } from './route-secrets.js';
export { routeOf } from './route.js';
export { tapUpgrade, type UpgradeTap } from './upgrade-tap.js';
