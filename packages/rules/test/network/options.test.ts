import { expect } from 'chai';
import { checkNetworkOptions } from '../../dist/network/options.js';
import { resolverOf } from './support.js';

describe('checkNetworkOptions', () => {
  it('accepts every option, and none', () => {
    const all = { timeoutMs: 1, resolver: resolverOf(), allow: ['10.0.0.0/8', '::1'] };
    for (const options of [undefined, {}, { allow: [], timeoutMs: undefined }, all]) {
      expect(() => checkNetworkOptions(options)).not.to.throw();
    }
  });

  const BAD = {
    '"network" must be an object': [null, 3000, []],
    'no option "network.timeout". Use one of: timeoutMs': [{ timeout: 1 }],
    '"network.timeoutMs" must be a whole number': [0, 1.5, '1', 2 ** 31, Infinity, null].map(
      (timeoutMs) => ({ timeoutMs }),
    ),
    '"network.resolver" must be a Resolver': [null, () => [], { resolve4() {} }].map(
      (resolver) => ({ resolver }),
    ),
    '"network.allow" must be a list': [{ allow: '10.0.0.0/8' }, { allow: null }],
    '"network.allow[1]" must be an address, a CIDR': ['localhost', '10/8', '::1/129', 1].map(
      (entry) => ({ allow: ['::1', entry] }),
    ),
  };

  for (const [message, cases] of Object.entries(BAD)) {
    it(`says: ${message}`, () => {
      for (const options of cases) {
        expect(() => checkNetworkOptions(options))
          .to.throw(message)
          .with.property('code', 'LANTERN_INVALID_OPTION');
      }
    });
  }
});
