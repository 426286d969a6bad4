import { loadPeer } from '@koa-lantern/shared';
import libraries from './libraries.cjs';

type Awilix = typeof import('awilix');

const AWILIX = { name: 'awilix', range: '>=10.0.0' };

let loaded: Awilix | undefined;

/** Checks and loads awilix, the first time. `owner` names the caller in errors. */
export function loadAwilix(owner: string): Awilix {
  return (loaded ??= loadPeer<Awilix>(owner, AWILIX, libraries.awilix));
}
