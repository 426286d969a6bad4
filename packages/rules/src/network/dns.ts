// These queries go straight to the name servers. dns.lookup() would wait in Node's small thread
// pool, where a few slow names from one caller hold up every other lookup of the process.
import dns from 'node:dns/promises';
import type { RuleEnvironment } from '../environment.js';
import { setupError } from '../faults.js';
import { isV4, readAddress, type Address } from './address.js';
import { checkNetworkOptions, type NetworkOptions } from './options.js';
import { inTime } from './time-limit.js';

const NO_RECORD: unknown[] = [dns.NOTFOUND, dns.NODATA];
/** The codes of failed queries, as opposed to those of bugs, such as `ERR_INVALID_ARG_TYPE`. */
const QUERY_FAILURE = /^E[A-Z]+$/;
/** RFC 6761 keeps these names from the name servers. */
const LOCALHOST = /(^|\.)localhost\.?$/;

function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | undefined)?.code;
}

function badResolver(): Error {
  return setupError(
    'LANTERN_INVALID_OPTION',
    'The methods of "network.resolver" must give lists of strings: addresses from resolve4 and ' +
      'resolve6, and names from resolvePtr.',
  );
}

/** The addresses of a host name, IPv4 first. A query that fails adds none. */
export async function addressesOf(
  hostname: string,
  { resolver = dns }: NetworkOptions,
): Promise<Address[]> {
  if (LOCALHOST.test(hostname)) return [readAddress('127.0.0.1')!];
  const query = async (method: 'resolve4' | 'resolve6'): Promise<readonly string[]> => {
    try {
      return await resolver[method](hostname);
    } catch (error) {
      if (QUERY_FAILURE.test(String(codeOf(error)))) return [];
      throw error;
    }
  };
  const answers = await Promise.all([query('resolve4'), query('resolve6')]);
  const addresses = answers.flat().map(readAddress);
  if (addresses.every((address) => address !== undefined)) return addresses;
  throw badResolver();
}

/** Only a name server's word that there is no record gives `false`. Other failures are thrown. */
export async function hasPointer(address: Address, environment: RuleEnvironment): Promise<boolean> {
  checkNetworkOptions(environment.network);
  const { resolver = dns } = environment.network;
  const found = await inTime(environment, async () => {
    let names: unknown;
    try {
      // reverse() reports a failing name server as a missing record; resolvePtr() does not.
      names = await resolver.resolvePtr(pointerName(address));
    } catch (cause) {
      if (NO_RECORD.includes(codeOf(cause))) return false;
      throw lookupFailed('The resolver failed. Check its name servers.', { cause });
    }
    if (!Array.isArray(names)) throw badResolver();
    return names.length > 0;
  });
  if (found !== undefined) return found;
  throw lookupFailed('No answer came in time. Check the resolver, or raise "network.timeoutMs".');
}

function lookupFailed(why: string, options?: ErrorOptions): Error {
  const error = new Error(`"ip.reverseDns" could not look up an address. ${why}`, options);
  return Object.assign(error, { code: 'LANTERN_DNS_FAILED' });
}

function pointerName(address: Address): string {
  const bytes = address.toByteArray();
  return isV4(address)
    ? `${bytes.reverse().join('.')}.in-addr.arpa`
    : `${[...Buffer.from(bytes).toString('hex')].reverse().join('.')}.ip6.arpa`;
}
