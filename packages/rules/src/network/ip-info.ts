import { ask, badAnswer } from '../environment.js';
import type { AsyncTest, Params } from '../rule.js';
import { readAddress } from './address.js';

/** What the provider `ipLookup` knows of an address. It gives `undefined` if it knows nothing. */
export interface IpInfo {
  /** An ISO 3166-1 code of two letters. */
  country?: string;
  organization?: string;
  /** The number of the autonomous system. */
  asn?: number;
}

const PROVIDER = 'ipLookup';
const TYPES = { country: 'string', organization: 'string', asn: 'number' };

function comparable(fact: unknown): unknown {
  return typeof fact === 'string' ? fact.trim().normalize().toLowerCase() : fact;
}

/** A test that one fact about the address is among `allowed`. An unknown fact fails. */
export function infoTest(
  fact: keyof IpInfo,
  allowed: readonly (string | number)[],
  params?: Params,
): AsyncTest {
  const wanted = new Set(allowed.map(comparable));
  return {
    async: true,
    providers: [PROVIDER],
    params,
    async test(value, environment) {
      const address = readAddress(value);
      if (address === undefined) return false;
      const info = (await ask(environment, PROVIDER, address.toString())) ?? {};
      if (typeof info === 'object' && !(Symbol.iterator in info)) {
        const found: unknown = Reflect.get(info, fact) ?? undefined;
        if (found === undefined) return false;
        if (typeof found === TYPES[fact]) return wanted.has(comparable(found));
      }
      throw badAnswer(
        PROVIDER,
        'be a function that gives { country?: string, organization?: string, asn?: number } ' +
          'or undefined',
      );
    },
  };
}
