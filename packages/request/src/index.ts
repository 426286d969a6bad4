// For the other @koa-lantern packages, which pin this one's exact version. No public contract.
export { setWriter, writerOf } from './request-writer.js';
export { maskHeaders, RouteSecrets, routeSecretsOf, type Masker } from './route-secrets.js';
export { pathOf, routeOf } from './route.js';
export { learnSecrets, offerBody, show, startOf, type BodyText } from './secrets/learn.js';
export { tapUpgrade, type UpgradeTap } from './upgrade-tap.js';
