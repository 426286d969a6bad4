import { OURS } from './app-providers.js';

type Methods = Record<string, (...args: unknown[]) => unknown>;

const GETTERS = {
  getTracer: ['startSpan', 'startActiveSpan'],
  getLogger: ['emit', 'enabled'],
};

/**
 * What is registered in place of our provider. Its tracers or loggers work for the app's provider
 * once there is one: NodeSDK gives them to its instrumentations before it registers its own.
 */
export function relay<Provider extends object>(
  own: Provider,
  getter: keyof typeof GETTERS,
  successor: () => object | false | undefined,
): Provider {
  function get(...scope: unknown[]): Methods {
    const from = (provider: object): Methods => (provider as Methods)[getter]!(...scope) as Methods;
    const first = from(own);
    const relayed: Methods = {};
    for (const name of GETTERS[getter]) {
      relayed[name] = (...args) => {
        const provider = successor();
        return (provider ? from(provider) : first)[name]?.(...args);
      };
    }
    return relayed;
  }
  return Object.assign(Object.create(own) as Provider, { [getter]: get, [OURS]: true });
}
