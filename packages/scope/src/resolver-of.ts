import type { Constructor, FunctionReturning, Resolver } from 'awilix';
import { loadAwilix } from './load-awilix.js';

/** The description of awilix's symbol, which 10.0.0 does not export. */
const RESOLVER = 'Awilix Resolver Config';

/** The resolver that awilix's `build` makes of a class or a function. */
export function resolverOf(target: object, options: object | undefined): Resolver<unknown> {
  const { asClass, asFunction, isClass } = loadAwilix('build');
  const merged = { ...options, ...inlineOptions(target) };
  return isClass(target as Constructor<unknown>)
    ? asClass(target as Constructor<unknown>, merged)
    : asFunction(target as FunctionReturning<unknown>, merged);
}

/**
 * What `target` has under awilix's `RESOLVER`. From awilix 12 on, `import` and `require` give two
 * builds with a symbol each, and the app may use the other one.
 */
function inlineOptions(target: object): object | undefined {
  for (let each: object | null = target; each !== null; each = Reflect.getPrototypeOf(each)) {
    const key = Object.getOwnPropertySymbols(each).find((own) => own.description === RESOLVER);
    if (key !== undefined) return Reflect.get(target, key) as object | undefined;
  }
  return undefined;
}
