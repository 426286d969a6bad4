import type { RuleEnvironment } from '../environment.js';
import { isPublic, type Address } from './address.js';
import { addressesOf } from './dns.js';
import { checkNetworkOptions, type NetworkOptions } from './options.js';
import { isWithin, rangesOf } from './range.js';
import { inTime } from './time-limit.js';
import { hostAddress, parseWebUrl } from './web-url.js';

export const MOST_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const HEAD_NOT_SUPPORTED = [405, 501];

/** Whether the URL leads to a 2xx in time. A refused address looks like any other failure. */
export async function isAccessible(url: URL, environment: RuleEnvironment): Promise<boolean> {
  const { network } = environment;
  checkNetworkOptions(network);
  return (await inTime(environment, (signal) => follow(url, network, signal))) ?? false;
}

/** One forbidden address refuses the host, since whoever uses the URL next may pick that one. */
export function mayConnect(addresses: readonly Address[], { allow = [] }: NetworkOptions): boolean {
  const allowed = rangesOf(allow);
  return (
    addresses.length > 0 &&
    addresses.every((address) => isPublic(address) || isWithin(address, allowed))
  );
}

async function follow(start: URL, network: NetworkOptions, signal: AbortSignal): Promise<boolean> {
  // Few programs use this rule, and the others need not load TLS.
  const { probe } = await import('./probe.js');
  let url: URL | undefined = start;
  for (let redirects = 0; url && redirects <= MOST_REDIRECTS; redirects++) {
    const literal = hostAddress(url);
    const addresses = literal ? [literal] : await addressesOf(url.hostname, network);
    if (!mayConnect(addresses, network)) return false;
    let answer = await probe('HEAD', url, addresses, signal);
    if (answer && HEAD_NOT_SUPPORTED.includes(answer.status)) {
      answer = await probe('GET', url, addresses, signal);
    }
    if (answer === undefined) return false;
    const { status, location } = answer;
    if (!REDIRECTS.includes(status)) return status >= 200 && status < 300;
    url = location ? parseWebUrl(location, url) : undefined;
  }
  return false;
}
