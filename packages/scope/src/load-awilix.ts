import { loadPeer } from '@koa-lantern/shared';
import libraries from './libraries.cjs';

type Awilix = typeof import('awilix');

const AWILIX = { name: 'awilix', range: '>=10.0.0' };

let loaded: Awilix | undefined;

/** Checks and loads awilix, the first time. `owner` names the caller in errors. */
export function loadAwilix(owner: string): Awilix {
  if (loaded !== undefined) return loaded;
  const awilix = loadPeer<Awilix>(owner, AWILIX, libraries.awilix);
  return (loaded = { ...awilix, isClass: awilix.isClass ?? isClass });
}

/** The rule by which awilix's `build` tells a class. Old versions keep that function to themselves. */
function isClass(target: object): boolean {
  const source = Function.prototype.toString.call(target);
  const initial = /^function\s+([^\s(*/])/.exec(source)?.[1];
  return initial === undefined ? /^class(?![\w$])/.test(source) : initial === initial.toUpperCase();
}
