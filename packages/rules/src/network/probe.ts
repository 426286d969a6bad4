import http from 'node:http';
import https from 'node:https';
import type { LookupFunction } from 'node:net';
import { isV4, type Address } from './address.js';
import { hostAddress, portOf } from './web-url.js';

export interface Answer {
  status: number;
  location: string | undefined;
}

/** Node gives up on an address after 250 ms if it has another, which is too soon for a far host. */
const ATTEMPT_TIMEOUT_MS = 1000;

/**
 * Sends one request to one of `addresses`, and hangs up once the headers have come. Gives
 * `undefined` if none came.
 */
export function probe(
  method: 'HEAD' | 'GET',
  url: URL,
  addresses: readonly Address[],
  signal: AbortSignal,
): Promise<Answer | undefined> {
  if (signal.aborted) return Promise.resolve(undefined);
  const client = url.protocol === 'https:' ? https : http;
  // The global agent may have a proxy, or an open socket to an address that was not checked.
  const agent = new client.Agent({
    lookup: pinnedTo(addresses),
    autoSelectFamily: true,
    autoSelectFamilyAttemptTimeout: ATTEMPT_TIMEOUT_MS,
  });
  return new Promise((resolve) => {
    // Given the URL whole, Node would send its user name and password.
    const request = client.request({
      method,
      host: hostAddress(url)?.toString() ?? url.hostname,
      port: portOf(url),
      path: url.pathname + url.search,
      headers: { accept: '*/*', 'user-agent': 'koa-lantern' },
      agent,
      signal,
    });
    request.on('response', ({ statusCode, headers: { location } }) => {
      // Node reads headers as Latin-1, and browsers read this one as UTF-8.
      const decoded = location && Buffer.from(location, 'latin1').toString();
      resolve({ status: statusCode!, location: decoded });
      request.destroy();
    });
    request.on('error', () => resolve(undefined));
    request.on('close', () => resolve(undefined));
    request.end();
  });
}

/** A second query could give another address than the one that was checked. */
function pinnedTo(addresses: readonly Address[]): LookupFunction {
  const all = addresses.map((each) => ({ address: each.toString(), family: isV4(each) ? 4 : 6 }));
  // Node does not listen for a socket's errors yet when it calls this.
  return (_hostname, _options, callback) => setImmediate(callback, null, all);
}
